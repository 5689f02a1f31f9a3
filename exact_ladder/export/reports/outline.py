"""The order of every report: its title, the answer, the model as it was read, and the details."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from exact_ladder.export.layout.document import Heading, ReportBlock, ReportOptions
from exact_ladder.export.notation.style import Style


def outline(
    style: Style,
    options: ReportOptions,
    subject: str,
    *,
    answer: Iterable[ReportBlock],
    model: Iterable[ReportBlock],
    details: Iterable[ReportBlock] = (),
) -> Iterator[ReportBlock]:
    """A whole report on a `subject` such as "ring of 20 cells". The `details` begin with a heading.

    Whoever reads a screen knows the question and wants the answer. A paper has to define its
    Hamiltonian before it uses it, so there the model comes first.
    """
    yield Heading(style.text(_title(style.model.name, subject)), 1)
    if options.for_paper:
        yield from model
        yield from answer
    else:
        yield from answer
        yield Heading("Model")
        yield from model
    yield from details


def _title(model_name: str, subject: str) -> str:
    """The model's name and the subject. A model that was typed as a formula has no name.

    >>> _title("ANNNI chain", "thermodynamics"), _title("", "thermodynamics")
    ('ANNNI chain: thermodynamics', 'Thermodynamics')
    """
    if model_name:
        return f"{model_name}: {subject}"
    return subject[0].upper() + subject[1:]
