"""The JSON of `ring` and `chain`."""

from exact_ladder.chains.finite.solving import FiniteStates
from exact_ladder.chains.finite.totals import irrational_totals
from exact_ladder.exact.numbers import fraction_text
from exact_ladder.export.json.phases import Writer
from exact_ladder.export.json.text import Json, number_or_null
from exact_ladder.export.notation.explicit import PythonStyle
from exact_ladder.export.notation.expressions import expression


def finite_json(finite: FiniteStates) -> Json:
    """A finite system's diagrams or, if every coupling is fixed, its energies and ground states.

    Counts are strings too, since they may be far too large for a reader's floats.
    """
    writer = Writer(finite.problem)
    written = writer.header()
    written["per"] = finite.problem.model.per
    written["cells"] = finite.cells
    totals = irrational_totals(finite)
    if totals:
        written["energy"] = expression(PythonStyle(finite.problem.model, None), totals.energy)
        written["count"] = fraction_text(totals.number)
    if finite.diagrams:
        written["unsettled"] = writer.unsettled(finite.diagrams)
        written["diagrams"] = [writer.diagram(diagram) for diagram in finite.diagrams]
        return written

    written["energy"] = fraction_text(finite.lowest[0].total)
    written["mean_energy"] = fraction_text(finite.mean_energy)
    written["count"] = fraction_text(finite.count)
    written["excess"] = number_or_null(finite.excess)
    written["states"] = list(finite.states)
    if finite.levels:
        written["levels"] = [
            {"energy": fraction_text(energy), "count": fraction_text(count)}
            for energy, count in finite.levels
        ]
    if finite.problem.is_symbolic:
        written["sectors"] = [
            {
                "density": str(sector.span.low),
                "energy": fraction_text(sector.total),
                "count": fraction_text(sector.count),
                "excess": number_or_null(sector.excess),
            }
            for sector in finite.sectors
        ]
    return written
