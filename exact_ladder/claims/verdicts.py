"""What judging a file gives: a verdict for each claim, with its reason.

All of it is plain data. A reason is a `Sentence`, which `export.notation.sentences` writes as text
or as LaTeX.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING

from exact_ladder.chains.states.arrangements import DomainSequence
from exact_ladder.claims.claim import Claim
from exact_ladder.exact.affine import Affine, Span
from exact_ladder.exact.polynomial import FIXED, Polynomial
from exact_ladder.lattices.grounds import Domains
from exact_ladder.models.model import Model
from exact_ladder.phases.parameters.data import ParameterRelation
from exact_ladder.phases.results import PhaseData
from exact_ladder.reading.papers.ledger import Skipped

if TYPE_CHECKING:
    from sympy import Expr

CONFIRMED = "confirmed"  # it is true wherever it is made
REFUTED = "refuted"  # it is false somewhere
UNDECIDED = "undecided"  # it rests on something that the solver could not prove
UNREADABLE = "unreadable"  # it was not understood, and so was not judged
VERDICTS = CONFIRMED, REFUTED, UNDECIDED, UNREADABLE


@dataclass(frozen=True)
class Linear:
    """A sum in a sentence, as pairs of a name and its coefficient. The constant's name is FIXED.

    With `equation`, it stands for the equation that this sum is zero.
    """

    parts: tuple[tuple[str, Affine | Fraction | int], ...]
    equation: bool = False

    @staticmethod
    def symbol(name: str) -> Linear:
        """A name alone, to be set as mathematics."""
        return Linear(((name, 1),))

    @staticmethod
    def value(function: Affine) -> Linear:
        """A number, or a linear function of the axis, with no name to multiply."""
        return Linear(((FIXED, function),))


@dataclass(frozen=True)
class Range:
    """A range of the axis in a sentence. `closed` says whether its low and its high end belong."""

    span: Span
    closed: tuple[bool, bool] = (False, False)


@dataclass(frozen=True)
class InParameters:
    """A formula or an equation in parameters, or an irrational number, in a sentence."""

    formula: Expr | ParameterRelation


@dataclass(frozen=True)
class PointInParameters:
    """Values in a sentence, of which some may be irrational: θ = 2 atan(1/3), m = 0."""

    values: Mapping[str, Fraction | Expr]


_Formula = Fraction | Linear | Range | Polynomial | InParameters
Part = str | _Formula | DomainSequence | Domains | Mapping[str, Fraction] | PointInParameters
"""Words, a formula, a state of a chain or of a lattice, or values such as J = 1, m = 0."""

Sentence = tuple[Part, ...]
"""Words and formulas, kept apart so that each format can write the formulas its own way."""


def listed(items: Sequence[Part]) -> Sentence:
    """The items as a list in words.

    >>> listed(["a", "b", "c"])
    ('a', ', ', 'b', ' and ', 'c')
    """
    sentence: list[Part] = []
    for number, item in enumerate(items):
        if number > 0:
            sentence.append(" and " if number == len(items) - 1 else ", ")
        sentence.append(item)
    return tuple(sentence)


@dataclass(frozen=True)
class CounterexampleData:
    """A point at which anyone can check by hand that a claimed energy is not a state's.

    A number is sympy's only if it is irrational, as it can be for a model in parameters.

    Attributes:
        at: The value of each coupling or parameter, and of each density that is held.
        state: A ground state there.
        energy: Its energy, per site or per cell as the model reports energies.
        claimed: What the claim gives there, in the same unit.
    """

    at: Mapping[str, Fraction | Expr]
    state: DomainSequence | Domains
    energy: Fraction | Expr
    claimed: Fraction | Expr


@dataclass(frozen=True)
class Refutation:
    """Why a claim is false or, if it `is_undecided`, why that cannot be told.

    Each test of a claim returns one of these, or None if it finds nothing wrong.
    """

    why: Sentence
    counterexample: CounterexampleData | None = None
    is_undecided: bool = False


def refute_list(missing: Sequence[Part], extra: Sequence[Part], noun: str) -> Refutation | None:
    """Refute a list that should be complete, if true items are `missing` or false ones `extra`."""
    why: Sentence = ()
    if missing:
        plural = "s" if len(missing) > 1 else ""
        why += (f"missing {noun}{plural}: ", *listed(missing))
    if extra:
        separator = "; " if missing else ""
        why += (f"{separator}not a {noun}: ", *listed(extra))
    return Refutation(why) if why else None


@dataclass(frozen=True)
class VerdictData:
    """The verdict on one claim.

    Attributes:
        label: The claim's own label, or else its line.
        verdict: One of VERDICTS.
        line: Where it stands in its file.
        fault: For an unreadable claim, the whole message, which may point at the place.
        counterexample: For a wrong energy, if one was found.
        why: The reason, in one line. A confirmed claim has none.
        claim: What was judged; None if it is unreadable. If moduli made several cases of it, this
            is the case that `why` is about, or else the first.
        phases: For a confirmed energy, the phases that have it, one for each label.
    """

    label: str
    verdict: str
    line: int
    fault: str = ""
    counterexample: CounterexampleData | None = None
    why: Sentence = field(default=(), repr=False)
    claim: Claim | None = field(default=None, repr=False)
    phases: tuple[PhaseData, ...] = field(default=(), repr=False)

    def spelled_in(self, model: Model) -> Model:
        """The model whose symbols spell the verdict's states, given that of the whole file.

        A quantum model's levels depend on the couplings, so there each claim has its own.
        """
        return self.claim.scope.problem.model if self.claim and model.is_quantum else model


@dataclass(frozen=True)
class ReportData:
    """The verdicts on a file's claims.

    Attributes:
        model: What they were judged against.
        path: The file, as the user named it.
        claims: The verdicts, in the order of the file.
        convention: What would explain a table that is off as a whole, if anything would.
        skipped: The lines that were not judged.
        at: Where those claims were taken to hold that do not say so themselves.
    """

    model: Model
    path: str
    claims: tuple[VerdictData, ...]
    convention: str | None
    skipped: tuple[Skipped, ...] = ()
    at: str = ""

    def count(self, verdict: str) -> int:
        """How many claims have this one of VERDICTS."""
        return sum(claim.verdict == verdict for claim in self.claims)

    @property
    def confirmed(self) -> bool:
        """Whether every claim is confirmed."""
        return self.count(CONFIRMED) == len(self.claims)
