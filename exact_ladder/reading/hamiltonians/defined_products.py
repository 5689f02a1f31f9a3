r"""Products of two spins that have a subscript, and mean what a clause after the formula says.

    J (\vec S_1\cdot\vec S_2)_{\Delta_1},   (\vec S_a\cdot\vec S_b)_\Delta = ...

The clause is a function of its two spins and of the parameters in its subscript. So this term is J
times its right side, with S_1 for S_a, S_2 for S_b and Δ_1 for Δ.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple, NoReturn

from exact_ladder.reading import tree
from exact_ladder.reading.brackets import split
from exact_ladder.reading.parser import parse
from exact_ladder.reading.tokens import Tokens, joined, kinds, written
from exact_ladder.reading.tree import Node, Symbol, fail, nodes

Factor = tuple[str, Node]  # with the sign that stands before it in its product


class DefinedProduct(NamedTuple):
    """A clause such as J(S_a·S_b)_Δ = ..., in which the `coupling` J may be missing."""

    coupling: str
    left: tree.Labelled
    right: Node

    def applied_to(self, product: tree.Labelled) -> Node:
        """The right side, with the spins and the parameters of `product` in place of its own."""
        if any(nodes(self.right, tree.Labelled)):
            fail(self.right, "define this product by components, and not by another product")
        spins = dict(zip(map(_site_key, _spins(self.left)), _spins(product)))
        parameters = self._changed_parameters(product)

        def substituted(node: Node) -> Node:
            if not isinstance(node, Symbol):
                return replace(node, operands=tuple(map(substituted, node.operands)))
            if _site_key(node) in spins:
                spin = spins[_site_key(node)]
                return replace(spin, above=node.above, is_bold=node.is_bold, arguments=())
            if parameters.keys() & {t.text for script in node.below + node.above for t in script}:
                self._refuse(product)  # the n of Δ_n would stay as it is
            return _with_parameter(node, parameters)

        return substituted(self.right)

    def _changed_parameters(self, product: tree.Labelled) -> dict[str, Tokens]:
        """Each parameter for which `product` has something else, with what it has.

        The right side must have that parameter, or both subscripts would give the same energy.
        """
        own, given = split(self.left.label, ","), split(product.label, ",")
        if len(own) != len(given):
            self._refuse(product)
        changed = {joined(old): new for old, new in zip(own, given) if joined(old) != joined(new)}
        on_the_right = {_without_power(symbol) for symbol in nodes(self.right, Symbol)}
        if not changed.keys() <= on_the_right:
            self._refuse(product)
        return changed

    def _refuse(self, product: tree.Labelled) -> NoReturn:
        fail(
            product,
            f"the definition for the subscript {written(self.left.label)} does not say what "
            f"{written(product.label)} means. Give this subscript a definition of its own",
        )


def as_defined_product(left: Node, right: Node) -> DefinedProduct | None:
    """The product that an equation defines; None if its left side is anything else."""
    *couplings, last = [node for _, node in labelled_factors(left)]
    if not isinstance(last, tree.Labelled) or len(couplings) > 1:
        return None
    return DefinedProduct("".join(joined(node.tokens) for node in couplings), last, right)


def definition_of(
    product: tree.Labelled, coupling: str, defined: Sequence[DefinedProduct]
) -> DefinedProduct:
    """Of the definitions with this `coupling`, the one with this subscript or else the only one."""
    fitting = [each for each in defined if each.coupling == coupling]
    same_label = [each for each in fitting if joined(each.left.label) == joined(product.label)]
    candidates = same_label or fitting
    if len(candidates) != 1:
        fail(
            product,
            "papers differ on where this product has its anisotropy. Define it once after the "
            r'formula, as in ", (\vec S_a\cdot\vec S_b)_\Delta = \Delta(S^x_a S^x_b + '
            r'S^y_a S^y_b) + S^z_a S^z_b"',
        )
    return candidates[0]


def labelled_factors(product: Node) -> list[Factor]:
    """The factors of a tree, with S_1(Δ)S_2 as one: it is another spelling of (S_1·S_2)_Δ."""
    if not isinstance(product, tree.Product):
        return [("", product)]
    factors: list[Factor] = []
    for sign, node in zip(product.signs, product.operands):
        sign_before, before = factors[-1] if factors else ("", None)
        label = _label_after(before)
        if before and label and isinstance(node, Symbol) and node.is_bold:
            both = tree.Labelled(before.tokens + node.tokens, (before, node), label)
            factors[-1] = (sign_before, both)
        else:
            factors.append((sign, node))
    return factors


def _label_after(node: Node | None) -> Tokens:
    """The Δ of a vector S_1(Δ), or the J,Δ of S_1(J,Δ); empty for anything else."""
    if not (isinstance(node, Symbol) and node.is_bold and node.arguments):
        return ()
    label, *others = node.arguments
    for argument in others:
        label += (argument[0].replaced(","), *argument)
    return label


def _power_of(symbol: Symbol) -> Tokens:
    """The 2 of Δ^2; empty if the symbol has no number as its superscript."""
    return symbol.above[0] if list(map(kinds, symbol.above)) == [["number"]] else ()


def _without_power(symbol: Symbol) -> str:
    """How a symbol is spelled, but for a number as its superscript."""
    spelled, power = joined(symbol.tokens), joined(_power_of(symbol))
    return spelled.replace(f"^{{{power}}}", "").replace(f"^{power}", "") if power else spelled


def _with_parameter(symbol: Symbol, parameters: Mapping[str, Tokens]) -> Node:
    """What stands in place of a symbol, or of its power, if it is one of the `parameters`."""
    given = parameters.get(_without_power(symbol))
    if given is None:
        return symbol
    if _power_of(symbol):
        return tree.Power(symbol.tokens, (parse(given), parse(_power_of(symbol))))
    return parse(given)


def _spins(product: tree.Labelled) -> list[Symbol]:
    spins = [node for node in product.operands if isinstance(node, Symbol) and not node.above]
    if len(spins) != 2 or len(product.operands) != 2:
        fail(product, "a product with a subscript must be of two single spins")
    return spins


def _site_key(symbol: Symbol) -> tuple[str, ...]:
    """What tells one spin from another, whichever component of it is meant."""
    return (symbol.name, *map(joined, symbol.below), joined(symbol.index))
