"""The output of `models`: the catalog, or one model's file."""

from exact_ladder.export import text
from exact_ladder.export.document import Paragraph, Table
from exact_ladder.export.json_text import document
from exact_ladder.models.files import catalog, load, locate
from exact_ladder.reading.text import read_text


def as_text(name: str | None) -> str:
    if name is not None:
        return read_text(locate(name))
    rows = [[name, f"{(model := load(name)).name}. {model.description}"] for name in catalog()]
    hint = Paragraph("To start a model of your own: exact-ladder models annni -o mine.toml")
    return text.layout([Table(None, rows), hint])


def as_json(name: str | None) -> str:
    entries = []
    for key in catalog() if name is None else [name]:
        model = load(key)
        entries.append(
            {
                "name": key,
                "title": model.name,
                "description": model.description,
                "couplings": list(model.couplings),
                "densities": list(model.densities),
                "file": read_text(locate(key)),
            }
        )
    return document({"models": entries})
