"""The command line's grammar and its help."""

import argparse
import re
from collections.abc import Collection, Sequence
from typing import NoReturn

from exact_ladder import __version__, limits
from exact_ladder.cli.commands import figures, files, reports
from exact_ladder.errors import ParameterError, notify, unknown

_EXAMPLES = """\
examples:
  exact-ladder solve                                 the triangular ladder, for every m
  exact-ladder solve 'H = J\\sum_i s_i s_{i+1} - h\\sum_i s_i'    a Hamiltonian as it is printed
  exact-ladder solve 'H = J\\sum_{<ij>} s_i s_j' --lattice kagome    a lattice, with proofs
  exact-ladder solve annni --at m=1/3 --entropy      one diagram, with residual entropies
  exact-ladder solve --at "J=1,Jp=1/4,K=1/2"         the energy and the plateaus
  exact-ladder models annni -o mine.toml             a model file to start from
  exact-ladder verify table.csv --model mine.toml    judge a table, row by row
  exact-ladder ring --cells 30 --at m=1/3            a finite ring
  exact-ladder thermal --at J=1,Jp=0,K=1 --temperature 1/2,1    free energy, entropy and more
  exact-ladder plot -o diagrams.pdf                  the phase diagrams

exit status: 0 done, 1 a claim or a certificate was refuted, 2 bad input, 3 undecided"""

_CLAIMS = """\
In a .tex or .md file, the rows of tables and equations such as E/N = -J are judged, and
whatever else it holds is listed. A CSV or TSV table has a header row:

  label,at,energy,kind
  Neel,m=0,-J + J',periodic
  below the plateau,0<m<1/3,-m(J + J') - K,phase-separated

A TOML file has model = "NAME", and a [[claim]] table for each claim. The keys are label, at,
energy, kind, state, frequencies, region, phases, critical, boundary, identity and note."""

# A minus, and then either a sign that only formulas have or a number with a comma after it.
_NEGATIVE_VALUE = re.compile(r"-(?!-|o)(.*[\\\[_*]|[\d.].*,)")


class _Single(argparse.Action):
    """An option with one value. As is usual the last one counts, but not in silence."""

    def __call__(
        self,
        parser: argparse.ArgumentParser,
        namespace: argparse.Namespace,
        values: object,
        option_string: str | None = None,
    ) -> None:
        earlier = getattr(namespace, self.dest)
        if earlier not in (None, values) and option_string:
            notify(f"{option_string} is given twice: {values} counts, and {earlier} has no effect")
        setattr(namespace, self.dest, values)


class _ArgumentParser(argparse.ArgumentParser):
    """A parser that raises our errors in place of exiting, and suggests near choices."""

    def _get_formatter(self) -> argparse.HelpFormatter:
        return argparse.RawDescriptionHelpFormatter(self.prog, width=100)

    def error(self, message: str) -> NoReturn:
        raise ParameterError(f"{message}\nSee: {self.prog} --help")

    def _check_value(self, action: argparse.Action, value: str) -> None:
        if action.choices is not None and value not in action.choices:
            self.error(unknown(action.dest, value, action.choices))


def parse(words: Sequence[str]) -> argparse.Namespace:
    return grammar(words).parse_args(_rejoined(words) or ["--help"])


def grammar(wanted: Collection[str]) -> argparse.ArgumentParser:
    """The parser. To start quickly, only the commands that are `wanted` get their options."""
    parser = _ArgumentParser(
        prog="exact-ladder",
        description="Exact ground states and thermodynamics of spin models.",
        epilog=_EXAMPLES,
    )
    parser.add_argument("--version", action="version", version=f"exact-ladder {__version__}")
    parser.set_defaults(model=None, claims=None, file=None, certificate=None, only=None)
    parser.set_defaults(standalone=False, full=False, ascii=False)
    choices = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, (summary, add_arguments, run) in _COMMANDS.items():
        sentence = f"{summary[0].upper()}{summary[1:]}."
        command = choices.add_parser(name, help=summary, description=sentence)
        command.set_defaults(run=run)
        command.register("action", None, _Single)
        if name in wanted:
            add_arguments(command)
    return parser


def _rejoined(words: Sequence[str]) -> list[str]:
    """The words of a command line, with two things put right that argparse would misread.

    The shell splits `--at m = 1/3, J = 1` at its spaces, so those pieces are joined again. And a
    formula or a list that begins with a minus would pass for an option, so it gets a space first.

    >>> _rejoined(["-J*s[i]", "--at", "m", "=", "1/3,", "J=1"])
    [' -J*s[i]', '--at', 'm=1/3,J=1']
    """
    joined: list[str] = []
    for word in words:
        continues = word.startswith("=") or (joined and joined[-1].endswith(("=", ",")))
        if continues and joined[-2:-1] == ["--at"] and not word.startswith("--"):
            joined[-1] += word
        elif _NEGATIVE_VALUE.match(word):
            joined.append(" " + word)
        else:
            joined.append(word)
    return joined


def _positive(text: str) -> int:
    """A whole number of 1 or more, in any spelling that formulas allow, such as 2^22."""
    from exact_ladder.reading.values import read_number

    try:
        number = read_number(text)
    except ValueError:
        number = None
    if number is None or number.denominator != 1 or number < 1:
        raise argparse.ArgumentTypeError(f'expected a whole number, 1 or more, not "{text[:30]}"')
    return int(number)


def _add_problem(command: argparse.ArgumentParser, can_be_symbolic: bool = True) -> None:
    """The model, and the options that say what is fixed in it."""
    add = command.add_argument
    add("model", nargs="?", default="triangular-ladder", metavar="MODEL",
        help="a formula, a catalog name or a file (default: triangular-ladder)")  # fmt: skip
    add("--at", action="append", default=[], metavar="VALUES",
        help="fix, tie or restrict, as in \"m=1/3,Jp=J/2,J>0\"; Jp stands for J'")  # fmt: skip
    add("--free", action="store_true", help="release the densities that are not fixed")
    if can_be_symbolic:
        add("--over", metavar="NAME", help="of several unfixed densities, keep this one symbolic")
    _add_reading(command)


def _lattice_names() -> str:
    from exact_ladder.crystals.named import NAMES  # `convert` starts quicker without the crystals

    return f"{', '.join(NAMES[:-1])} or {NAMES[-1]}"


def _add_reading(command: argparse.ArgumentParser) -> None:
    """The options that supply what a printed Hamiltonian leaves unsaid."""
    add = command.add_argument
    add("--values", action="append", metavar="LIST",
        help="what the sites take, as in 1,0,-1 or by name, n=0,1 (default: 1,-1)")  # fmt: skip
    add(
        "--spin", action="append", metavar="S", help="the sites take S, ..., -S; by name, S=1,s=1/2"
    )
    add("--range", type=_positive, metavar="R", help="cut endless sums off at the distance R")
    add("--lattice", metavar="NAME", help=f"a CIF, POSCAR or XYZ file, or {_lattice_names()}")
    add("--atoms", action="append", metavar="LIST",
        help="the file's elements or labels that carry spins, as in Ni or Fe1,Fe2")  # fmt: skip
    add("--tube", type=_positive, metavar="W", help="roll a plane into a chain, W cells round")
    add("--per", type=str.lower, choices=("site", "cell"),
        help="give energies and entropies per site (default) or per unit cell")  # fmt: skip


def _add_windows(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "--max-windows",
        type=_positive,
        metavar="N",
        help="accept a model with up to N windows (default: 2^22)",
    )


def _add_effort(command: argparse.ArgumentParser) -> None:
    """The limits on work, for commands that solve lattices as well as chains."""
    add = command.add_argument
    add("--max-windows", type=_positive, metavar="N",
        help="a chain's windows (default: 2^22), or a lattice window's states")  # fmt: skip
    add("--max-period", type=_positive, metavar="N",
        help=f"sites in the cell of a tiling (default: {limits.LATTICE_PERIOD})")  # fmt: skip


def _add_output(command: argparse.ArgumentParser, *formats: str) -> None:
    """Where the result goes, and in which of `formats`. The first is the default."""
    add = command.add_argument
    add(
        "--format",
        type=str.lower,
        choices=formats,
        help=f"default: by FILE's ending, or {formats[0]}",
    )
    add("-o", "--output", metavar="FILE", help="write to FILE, not to standard output")
    if "latex" in formats:
        add("--standalone", action="store_true", help="LaTeX as a whole document, not a fragment")
        add("--full", action="store_true", help="list all of a large result, not a summary")
        add("--ascii", action="store_true", help="text without circles or other symbols")
    command.set_defaults(formats=formats)


def _solve_options(command: argparse.ArgumentParser) -> None:
    _add_problem(command)
    add = command.add_argument
    add("--entropy", action="store_true", help="add the residual entropy of phases and boundaries")
    add("--certificate", metavar="FILE", help="write a proof of the result, for `check`")
    add("--method", choices=("auto", "vertices", "oracle"),
        help="list every cycle, or ask for the lowest ones; the result is the same")  # fmt: skip
    _add_only(command, "energies", "boundaries", "regions", "states")
    _add_effort(command)
    _add_output(command, "text", "json", "latex", "csv", "xyz")


def _add_only(command: argparse.ArgumentParser, *parts: str) -> None:
    command.add_argument(
        "--only", choices=parts, help="this part alone; as LaTeX, numbered equations"
    )


def _add_vertex_limit(command: argparse.ArgumentParser, default: int, what: str) -> None:
    command.add_argument("--max-vertices", type=_positive, metavar="N",
                         help=f"stop past N {what} (default: {default})")  # fmt: skip


def _polytope_options(command: argparse.ArgumentParser) -> None:
    _add_problem(command)
    _add_vertex_limit(command, limits.POLYTOPE_VERTICES, "vertices")
    _add_only(command, "constraints", "parametrization", "vertices")
    _add_output(command, "text", "json", "latex", "ine", "ext")


def _finite_options(command: argparse.ArgumentParser) -> None:
    _add_problem(command)
    command.add_argument("--cells", type=_positive, required=True, metavar="L", help="its length")
    command.add_argument("--levels", type=_positive, metavar="K", help="add the K lowest energies")
    _add_windows(command)
    _add_output(command, "text", "json", "latex")


def _thermal_options(command: argparse.ArgumentParser) -> None:
    _add_problem(command, can_be_symbolic=False)
    add = command.add_argument
    add("--temperature", metavar="T",
        help="as in 1/5,1, or 0.01:2:200 for 200 in a range; without it, formulas")  # fmt: skip
    add("--sweep", metavar="NAME=VALUES", help="vary a field, coupling or parameter: h=0:3:61")
    add("--log", action="store_true", help="space and draw the temperatures logarithmically")
    add("--quantity", metavar="NAMES", help="what a figure shows, as in specific_heat,entropy,m")
    add("--correlations", type=_positive, metavar="R", help="add <s_0 s_r>, up to R cells apart")
    add("--max-windows", type=_positive, metavar="N",
        help="accept a model with up to N windows (default: 2^20)")  # fmt: skip
    _add_output(command, "text", "json", "latex", "csv", "pdf", "svg", "png", "tikz")


def _verify_options(command: argparse.ArgumentParser) -> None:
    command.epilog = _CLAIMS
    command.add_argument(
        "claims",
        nargs="?",
        metavar="CLAIMS",
        help="a .tex, .md, .csv, .tsv or .toml file (default: arXiv:2511.05948)",
    )
    command.add_argument("--model", help="a formula, a catalog name or a file; a table needs one")
    command.add_argument("--free", action="append_const", dest="at", const="free", default=[],
                         help="the same as --at free")  # fmt: skip
    command.add_argument("--at", action="append", default=[], metavar="WHERE",
                         help="for rows that do not say, as in m=1/3 or free")  # fmt: skip
    command.add_argument("--certificate", metavar="FILE", help="write a proof of the whole diagram")
    _add_reading(command)
    _add_effort(command)
    _add_output(command, "text", "json", "latex")


def _check_options(command: argparse.ArgumentParser) -> None:
    command.add_argument("file", metavar="FILE", help="what solve --certificate wrote")
    command.add_argument("--model", help="refute the certificate unless it is about this model")
    _add_reading(command)
    _add_windows(command)
    _add_output(command, "text", "json", "latex")


def _plot_options(command: argparse.ArgumentParser) -> None:
    _add_problem(command)
    add = command.add_argument
    add(
        "-o",
        "--output",
        metavar="FILE",
        required=True,
        help="a .pdf, .svg, .png or, for TikZ, .tex file",
    )
    add("--figure", choices=("diagram", "energy", "staircase", "lattice", "states"),
        help="default: diagram or, with every coupling fixed, energy and staircase")  # fmt: skip
    add(
        "--axes",
        metavar="X,Y",
        help="couplings, the density or its field, as in K,Jp or K,m or K,h",
    )
    add("--frame", metavar="RANGES", help="what to show of them, as in K=-3:3,Jp=-2:2")
    add("--state", help='draw the lattice in this state, as in ++- or "(++)^(L/2) (--)^(L/2)"')
    add("--cells", type=_positive, metavar="L", help="how many cells of the lattice to draw")
    add("--format", type=str.lower, choices=("pdf", "svg", "png", "tikz", "latex"),
        help="default: by FILE's ending; latex is TikZ")  # fmt: skip
    add("--standalone", action="store_true", help="TikZ as a whole document, not a fragment")
    _add_effort(command)


def _convert_options(command: argparse.ArgumentParser) -> None:
    command.add_argument("file", metavar="FILE", help="an H- or V-representation (.ine, .ext)")
    _add_vertex_limit(command, limits.CONVERTED_ROWS, "vertices or facets")
    _add_output(command, "text", "json")


def _models_options(command: argparse.ArgumentParser) -> None:
    command.add_argument("name", nargs="?", metavar="MODEL", help="print its model file")
    command.add_argument("--at", action="append", default=[], metavar="VALUES",
                         help="numbers that a formula needs, such as an exponent")  # fmt: skip
    _add_reading(command)
    _add_output(command, "text", "json")


# For each command: its line of help, what adds its options, and what runs it.
_COMMANDS = {
    "solve": ("phases, energies, states and boundaries", _solve_options, reports.solve),
    "polytope": (
        "variables, constraints, parametrization and vertices",
        _polytope_options,
        reports.polytope,
    ),
    "ring": ("ground states of a finite periodic system", _finite_options, reports.ring),
    "chain": ("ground states of a finite chain with open ends", _finite_options, reports.chain),
    "thermal": ("thermodynamics of a chain at T > 0", _thermal_options, reports.thermal),
    "verify": ("judge the claims of a published table", _verify_options, reports.verify),
    "check": ("re-check a certificate", _check_options, reports.check),
    "plot": ("draw phase diagrams, staircases and lattices", _plot_options, figures.plot),
    "convert": (
        "turn inequalities into vertices and back, for cddlib and lrs files",
        _convert_options,
        files.convert,
    ),
    "models": (
        "list the catalog, or write a model or a formula as a file",
        _models_options,
        files.models,
    ),
}
