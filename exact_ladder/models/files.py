"""Model files, and the catalog of those that ship with the package."""

import os
from pathlib import Path

from exact_ladder.errors import ExactLadderError, FileError, ModelError, shorten, unknown
from exact_ladder.models.model import KEYS, Model
from exact_ladder.reading.text import PathLike, read_text
from exact_ladder.reading.toml import known_keys, line_of, parse_toml, stranger_message

DEFAULT = "triangular-ladder"
_CATALOG = Path(__file__).with_name("catalog")

ModelLike = Model | PathLike


def catalog() -> tuple[str, ...]:
    """The names of the models that ship with the package.

    >>> "annni" in catalog()
    True
    """
    return tuple(sorted(path.stem for path in _CATALOG.glob("*.toml")))


def locate(name: PathLike, folder: PathLike = "") -> Path:
    """The file that a catalog name or a path, taken from `folder`, stands for."""
    if not isinstance(name, str | os.PathLike):
        raise ModelError(f"expected a catalog name or a path, not {shorten(repr(name), 40)}")
    if isinstance(name, str) and name in catalog():
        return _CATALOG / f"{name}.toml"
    path, folded = Path(folder, name), str(name).strip().lower()
    if not os.path.exists(path):
        if isinstance(name, str) and folded in catalog():
            return locate(folded)
        if not path.suffix and not os.path.dirname(name):
            raise ModelError(unknown("model", str(name), catalog()) + "; or give a file's path")
    return path


def load(model: ModelLike = DEFAULT) -> Model:
    """A model from the catalog, by its name, or from a file, by its path.

    >>> load("annni").couplings
    ('J1', 'J2')
    """
    if isinstance(model, Model):
        return model
    path = locate(model)
    text = read_text(path)
    entries, strangers = known_keys(parse_toml(text, path), KEYS)
    for key in strangers:
        raise FileError(f"{path}, line {line_of(text, [key])}: {stranger_message(key, KEYS)}")
    _refuse_misplaced(entries, text, path)
    for key, example in (("hamiltonian", '= "J*s[i]*s[i+1]"'), ("sites", "= { s = [1, -1] }")):
        if key not in entries:
            raise ModelError(f'{path}: "{key}" is missing; add a line such as {key} {example}')
    try:
        return Model(**{"name": path.stem, **entries})
    except ExactLadderError as error:
        line = line_of(text, vars(error).get("keys", ()), vars(error).get("snippet", ""))
        error.prefix(f"{path}, line {line}")
        raise


def _refuse_misplaced(entries: dict[str, object], text: str, path: Path) -> None:
    """TOML puts a key that follows a table's header into that table."""
    for table, inner in entries.items():
        for key in inner if isinstance(inner, dict) else ():
            if key.lower() in ("hamiltonian", "forbid", "name", "description"):
                raise FileError(
                    f"{path}, line {line_of(text, [table, key])}: {key} stands under [{table}]; "
                    "move it above the first line in square brackets"
                )
