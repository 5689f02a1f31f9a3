"""The CSV of `thermal`. It is apart from `spreadsheet.py`, so that `solve` need not load FLINT."""

from __future__ import annotations

import csv
import io

from exact_ladder.chains.thermal.results import ThermalData
from exact_ladder.export.notation.quantities import column_name, decimal_text, ordered_names


def thermal_csv(data: ThermalData) -> str:
    """A row for each point, in numbers that a plotting program reads. An unknown one is empty."""
    names = ordered_names(data.points[0])
    file = io.StringIO()
    writer = csv.writer(file, lineterminator="\n")
    note = [] if data.in_balls else ["note"]
    variables = [data.sweep.name, "temperature"] if data.sweep else ["temperature"]
    writer.writerow([*variables, *(column_name(data.problem, name) for name in names), *note])
    for value, point in data.rows:
        place = [decimal_text(x) for x in (value, point.temperature) if x is not None]
        cells = [point.values[name].digits or "" for name in names]
        remark = [] if data.in_balls else ["estimates but for the free energy"]
        writer.writerow([*place, *cells, *remark])
    return file.getvalue()
