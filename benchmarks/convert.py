"""`convert` against exact cddlib, lrs and Normaliz, as whole processes.

Usage: python benchmarks/convert.py [--cutoff SECONDS] [--only-given] [FILE ...]
"""

import argparse
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import geometric_mean

import instances
from measure import COMMAND, Run, run, table

from exact_ladder.polyhedra.cdd_files import read_polyhedron, write_polyhedron
from exact_ladder.polyhedra.polyhedron import Generators, Inequalities

PEERS = ("scdd_gmp", "lrs", "normaliz")


def normaliz_input(polyhedron: Inequalities | Generators) -> str:
    """The same homogeneous cone, with only its dual description asked for."""
    if isinstance(polyhedron, Generators):
        blocks = {"cone": polyhedron.vertices + polyhedron.rays, "subspace": polyhedron.lines}
    else:
        rows = (*polyhedron.inequalities, (1,) + (0,) * polyhedron.dimension)
        blocks = {"inequalities": rows, "equations": polyhedron.equalities}
    lines = [f"amb_space {polyhedron.dimension + 1}"]
    for name, rows in blocks.items():
        lines += [f"{name} {len(rows)}", *(" ".join(map(str, r)) for r in rows)] if rows else []
    return "\n".join([*lines, "SupportHyperplanes" if "cone" in blocks else "ExtremeRays", ""])


def measure(path: Path, folder: Path, cutoff: float) -> tuple[Run, dict[str, Run]]:
    # Every program gets the same rows in the same order, with no options.
    polyhedron = read_polyhedron(path)
    case = folder / ("case.ext" if isinstance(polyhedron, Generators) else "case.ine")
    case.write_text(write_polyhedron(polyhedron))
    (folder / "case.in").write_text(normaliz_input(polyhedron))
    arguments = {"scdd_gmp": [case], "lrs": [case], "normaliz": ["-x=1", "case"]}
    ours = run([*COMMAND, "convert", case])
    return ours, {p: run([p, *arguments[p]], cutoff, folder) for p in PEERS if shutil.which(p)}


def rows(paths: list[Path], folder: Path, cutoff: float) -> Iterator[list[str]]:
    ratios: dict[str, list[float]] = {peer: [] for peer in PEERS}
    cut = dict.fromkeys(PEERS, "")
    for path in paths:
        ours, peers = measure(path, folder, cutoff)
        cells = dict.fromkeys(PEERS, "missing")
        for peer, theirs in peers.items():
            ratios[peer].append(theirs.seconds / ours.seconds)
            bound = "" if theirs.finished else "> "
            cut[peer] = cut[peer] or bound
            cells[peer] = f"{bound}{ratios[peer][-1]:.3g}×"
        yield [path.stem, f"{ours.seconds:.2f} s", *cells.values()]
    means = (f"{cut[p]}{geometric_mean(r):.3g}×" if r else "missing" for p, r in ratios.items())
    yield ["geometric mean", "", *means]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path)
    parser.add_argument("--cutoff", type=float, default=120)
    parser.add_argument("--only-given", action="store_true", help="skip the generated instances")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder, paths = Path(name), []
        for file, text in () if args.only_given else instances.polyhedra().items():
            (folder / file).write_text(text)
            paths.append(folder / file)
        header = ["case", "ours", *(f"{peer} / ours" for peer in PEERS)]
        table(header, rows(paths + args.files, folder, args.cutoff))


if __name__ == "__main__":
    main()
