"""What a claim says in parameters. Formulas are sympy's, with all definitions put in."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from exact_ladder.exact.affine import Affine
from exact_ladder.phases.parameters.data import Parametrization

if TYPE_CHECKING:
    from sympy import Expr, Symbol


class ClaimedFunction(NamedTuple):
    """A function of the open parameters and of the axis.

    It has a real value where none of its `radicands` is negative and none of its `divisors` is 0.
    These are listed as they were typed, inner ones first, since sympy may have cancelled them.
    If it stands for the equality θ = value, then `angle_value` has those two.
    """

    value: Expr
    radicands: tuple[Expr, ...] = ()
    divisors: tuple[Expr, ...] = ()
    angle_value: tuple[Symbol, Expr] | None = None


class ClaimedRegion(NamedTuple):
    """The parameters at which some functions are `positive`, and some others `zero`."""

    positive: tuple[Expr, ...]
    zero: tuple[Expr, ...] = ()


@dataclass(frozen=True)
class ClaimInParameters:
    """The statements of a `Claim` that are formulas in parameters. One that is not made is empty.

    Attributes:
        parametrization: That of the claim's scope. An angle's period is longer here if the claim
            needs that, as cos(θ/2) does.
        energy: This is a phase's energy, per site or per cell as the model reports energies.
        regions: That phase is lowest throughout each of these.
        phases: These are the energies of all the phases, and of no other.
        boundary: Two phases meet where this is zero.
        may_be_definition: Whether the boundary's left side is a defined name. A paper may then
            merely display that name's definition.
        moduli: The functions of the axis alone that stand between bars in any of the formulas.
    """

    parametrization: Parametrization
    energy: ClaimedFunction | None = None
    regions: tuple[ClaimedRegion, ...] = ()
    phases: tuple[ClaimedFunction, ...] = ()
    boundary: ClaimedFunction | None = None
    may_be_definition: bool = False
    moduli: tuple[Affine, ...] = ()
