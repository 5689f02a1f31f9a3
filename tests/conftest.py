import re
import shutil
import subprocess
from typing import NamedTuple

import matplotlib
import pytest
from hypothesis import HealthCheck, settings

import exact_ladder as el
from exact_ladder.cli.main import main

matplotlib.use("agg")
settings.register_profile(
    "quick",
    max_examples=60,
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile(
    "thorough", settings.get_profile("quick"), max_examples=1500, derandomize=False
)
settings.load_profile("quick")

TWO_LINES = 160  # characters in a narrow terminal, which every notice must fit


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def command(capsys, monkeypatch):
    """Runs the command line in this process."""
    monkeypatch.setenv("LC_ALL", "C.UTF-8")
    monkeypatch.setenv("MPLBACKEND", "agg")  # so that what `plot` sets is undone

    def run(*words, may_fail=False):
        status = main([str(word) for word in words])
        outcome = Outcome(status, *capsys.readouterr())
        assert may_fail or "itself has failed" not in outcome.err, outcome.err
        for notice in re.findall("^notice: .*", outcome.err, re.MULTILINE):
            without_folders = re.sub(r"\S*[/\\](?=\S+\.\w+)", "", notice)
            assert len(without_folders) <= TWO_LINES, notice
        return outcome

    return run


@pytest.fixture
def write(tmp_path):
    def file(name, contents):
        path = tmp_path / name
        path.write_bytes(contents if isinstance(contents, bytes) else contents.encode())
        return path

    return file


@pytest.fixture(scope="session")
def ladder():
    return el.solve("triangular-ladder")


@pytest.fixture
def compiled(tmp_path):
    if not shutil.which("pdflatex"):
        pytest.skip("pdflatex is not installed")

    def complaints(document):
        (tmp_path / "a.tex").write_text(document, encoding="ascii")
        words = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-draftmode", "a.tex"]
        done = subprocess.run(words, cwd=tmp_path, capture_output=True, text=True, errors="replace")
        found = re.findall(
            r"^(?:!|Overfull|Missing character|.*multiply defined).*", done.stdout, re.MULTILINE
        )
        return found + ["failed"] * done.returncode

    return complaints
