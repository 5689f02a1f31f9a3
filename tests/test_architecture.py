import ast
import subprocess
import sys
from pathlib import Path

import pytest

import exact_ladder as el

PACKAGE = Path(el.__file__).parent
# Each part may import from those before it.
LAYERS = [
    *("errors", "limits", "progress", "presentable", "exact", "reading", "polyhedra", "models"),
    *("checker", "solver", "notation", "claims", "export", "cli", "__main__", "__init__"),
]


def imported_parts(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("exact_ladder"):
            inner = node.module.split(".")[1:2]
            yield from inner or (name.name for name in node.names if name.name in LAYERS)


def test_imports_point_against_the_flow_of_data():
    for path in PACKAGE.rglob("*.py"):
        part = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
        assert set(imported_parts(path)) <= set(LAYERS[: LAYERS.index(part) + 1]), path


def loaded_by(code):
    script = f"import sys\n{code}\nprint(*sys.modules, file=sys.stderr)"
    return set(
        subprocess.run(
            [sys.executable, "-c", script], capture_output=True, text=True, check=True
        ).stderr.split()
    )


@pytest.mark.parametrize(
    ("code", "absent"),
    [
        (
            "import exact_ladder.checker",
            ["exact_ladder.solver", "exact_ladder.polyhedra", "numpy", "flint"],
        ),
        ("import exact_ladder.polyhedra.cdd_files", ["exact_ladder.models", "numpy", "flint"]),
        (
            "from exact_ladder.cli.main import main; main(['solve'])",
            ["sympy", "matplotlib", "flint", "rich"],
        ),
    ],
)
def test_parts_load_no_more_than_they_need(code, absent):
    assert loaded_by(code).isdisjoint(absent)


def test_the_public_api_is_what_was_released():
    released = """
        Boundary Check ClaimError Diagram Entropy ExactLadderError ExpressionError FileError
        LimitError Model ModelError Notice ParameterError Phase Polytope Report Ring Solution
        Verdict catalog check load plot plot_diagram plot_energy plot_lattice plot_staircase
        polytope ring solve tikz verify"""
    assert [getattr(el, name).__name__ for name in el.__all__] == released.split()
