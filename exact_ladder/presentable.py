"""The methods by which every result shows itself.

This is the one place where an import points up: the exporters are loaded when first asked for.
"""

from importlib import import_module
from typing import Any


class Presentable:
    """A result that can be printed, written as JSON or LaTeX, and typeset in a notebook."""

    def to_text(self, *, full: bool = False, ascii: bool = False) -> str:
        """The text that the command prints. `full` lists all that a large result holds."""
        return str(exporters().to_text(self, full=full, ascii=ascii))

    def to_json(self) -> str:
        """The JSON document that the command prints."""
        return str(exporters().to_json(self))

    def to_latex(self, *, standalone: bool = False, full: bool = False) -> str:
        """A LaTeX fragment or, with `standalone`, a whole document."""
        return str(exporters().to_latex(self, standalone=standalone, full=full))

    def __str__(self) -> str:
        return self.to_text().rstrip("\n")

    def _repr_markdown_(self) -> str:
        return str(exporters().to_markdown(self))


def exporters() -> Any:
    return import_module("exact_ladder.export.formats")
