r"""Writes the products of vector spins out in components, before any sum is expanded.

    \mathbf S_1 \cdot \mathbf S_2        S^x_1 S^x_2 + S^y_1 S^y_2 + S^z_1 S^z_2
    (\mathbf S_1 + \mathbf S_2)^2        the same, with the bracket on both sides
    \mathbf S_1 \times \mathbf S_2       a vector, for another product to use
    \hat z \cdot \mathbf S               S^z
    (\mathbf S_1\cdot\mathbf S_2)_\Delta whatever the paper defines it to be

Each is a change of the syntax tree, which keeps the order of all factors. A vector that finds no
partner stays in the tree, and is refused when it is met.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace

from exact_ladder.reading import tree
from exact_ladder.reading.brackets import split
from exact_ladder.reading.hamiltonians.defined_products import (
    DefinedProduct,
    Factor,
    definition_of,
    labelled_factors,
)
from exact_ladder.reading.hamiltonians.indices import AXES, script_letters
from exact_ladder.reading.hamiltonians.roles import DISTANCES
from exact_ladder.reading.tokens import joined
from exact_ladder.reading.tree import Node, Symbol, nodes


def written_component(symbol: Symbol) -> str:
    """The x, y, z, + or - that a symbol has as a script of its own; empty if it has none."""
    scripts = [joined(script) for script in symbol.above]
    scripts += [joined(script) for script in symbol.below if joined(script) in ("+", "-")]
    return symbol.component or next((text for text in scripts if text in (*AXES, "+", "-")), "")


class VectorProducts:
    """Rewrites the trees of one display. `indices` are the letters that run over the lattice."""

    def __init__(
        self, formulas: Sequence[Node], indices: Collection[str], defined: Sequence[DefinedProduct]
    ) -> None:
        self._indices = set(indices)
        self._defined = defined
        self.unused = list(defined)
        self.notes: list[str] = []
        symbols = [symbol for formula in formulas for symbol in nodes(formula, Symbol)]
        self._with_components = {s.letter for s in symbols if written_component(s)}

    def rewritten(self, node: Node) -> Node:
        """The tree with every product of two vectors in components."""
        if isinstance(node, tree.Labelled):
            return self._as_defined(node, coupling="")
        if isinstance(node, Symbol):
            return self._squared_symbol(node)
        if isinstance(node, tree.Product) and not isinstance(node, tree.Ratio):
            return self._product(node)
        node = replace(node, operands=tuple(map(self.rewritten, node.operands)))
        if isinstance(node, tree.Power) and self.is_vector(node.operands[0]):
            return self._power_of_vector(node)
        return node

    def is_vector(self, node: Node, is_dotted: bool = False) -> bool:
        """Whether a tree is a vector. Beside a "·" more symbols are than elsewhere.

        Those are a bold coupling, and a plain S where another S has a component.
        """
        if isinstance(node, Symbol):
            if written_component(node) or node.letter in DISTANCES:
                return False
            if not self._indices.intersection(script_letters(node)):
                return node.is_bold and is_dotted
            return node.is_bold or (is_dotted and node.letter in self._with_components)
        found = [self.is_vector(operand, is_dotted) for operand in node.operands]
        if isinstance(node, tree.Product):
            is_multiple_of_vector = sum(found) == 1
            is_cross_product = node.signs[1:] == ("×",) and all(found)
            return is_multiple_of_vector or is_cross_product
        return isinstance(node, tree.Addition | tree.Bracket | tree.Sum) and all(found)

    def component(self, vector: Node, axis: str) -> Node:
        """One component of a tree that is a vector."""
        direction = _unit_vector_axis(vector)
        if direction:
            self.notes.append(f"{vector} is the unit vector along {direction}")
            return tree.Number(vector.tokens, text=str(int(direction == axis)))
        if isinstance(vector, Symbol):
            return replace(vector, component=axis)
        are_vectors = [self.is_vector(operand, is_dotted=True) for operand in vector.operands]
        if isinstance(vector, tree.Product) and sum(are_vectors) == 2:
            return self._of_cross_product(vector, axis)
        operands = []
        for operand, is_vector in zip(vector.operands, are_vectors):
            operands.append(self.component(operand, axis) if is_vector else operand)
        return replace(vector, operands=tuple(operands))

    def _of_cross_product(self, product: tree.Product, axis: str) -> Node:
        """(a × b)^x = a^y b^z - a^z b^y, and so on round x, y, z."""
        first, second = product.operands
        following = AXES[(AXES.index(axis) + 1) % 3]
        last = AXES[(AXES.index(axis) + 2) % 3]
        terms = (
            self._times(first, following, second, last),
            self._times(first, last, second, following),
        )
        return tree.Bracket(product.tokens, (tree.Addition(product.tokens, terms, ("+", "-")),))

    def _times(self, first: Node, first_axis: str, second: Node, second_axis: str) -> Node:
        factors = (self.component(first, first_axis), self.component(second, second_axis))
        return tree.Product(first.tokens + second.tokens, factors, ("", "*"))

    def _scalar_product(self, first: Node, second: Node) -> Node:
        terms = tuple(self._times(first, axis, second, axis) for axis in AXES)
        tokens = first.tokens + second.tokens
        return tree.Bracket(tokens, (tree.Addition(tokens, terms, ("+",) * len(AXES)),))

    def _squared_symbol(self, symbol: Symbol) -> Node:
        """A vector with the superscript 2 is its product with itself."""
        if self.is_vector(symbol) and [joined(script) for script in symbol.above] == ["2"]:
            vector = replace(symbol, above=())
            return self._scalar_product(vector, vector)
        return symbol

    def _power_of_vector(self, power: tree.Power) -> Node:
        """The square of a vector, or a component of it as in (S_1 + S_2)^x."""
        vector, exponent = power.operands
        written = joined(exponent.tokens)
        if written == "2":
            return self._scalar_product(vector, vector)
        return self.component(vector, written) if written in tuple(AXES) else power

    def _product(self, product: tree.Product) -> Node:
        """A product in which each two neighbouring vectors have become one factor.

        They are paired from the left, so a × b · c is (a × b) · c.
        """
        if len(split(product.tokens, ",")) > 1:
            self.notes.append("two vectors in a bracket, (a, b), are their scalar product")
        factors: list[Factor] = []
        for sign, node in labelled_factors(product):
            before = factors[-1][1] if factors else None
            if isinstance(node, tree.Labelled):
                coupling = joined(before.tokens) if before else ""
                if coupling and any(each.coupling == coupling for each in self._defined):
                    sign, _ = factors.pop()  # it is a part of what is defined
                else:
                    coupling = ""
                factors.append((sign, self._as_defined(node, coupling)))
                continue
            node = self.rewritten(node)
            is_dotted = sign == "·"
            if before and sign != "/" and all(self.is_vector(x, is_dotted) for x in (before, node)):
                factors[-1] = (factors[-1][0], self._pair(before, sign, node))
            else:
                factors.append((sign, node))
        signs, operands = zip(*self._projected(factors))
        return replace(product, operands=operands, signs=signs)

    def _projected(self, factors: Sequence[Factor]) -> list[Factor]:
        """The factors with z·V and V·z as V^z, if V found no other partner. The z had a hat."""
        kept = list(factors[:1])
        for sign, node in factors[1:]:
            sign_before, before = kept[-1]
            unit, vector = (before, node) if _unit_vector_axis(before) else (node, before)
            axis = _unit_vector_axis(unit)
            if axis and sign == "·" and sign_before != "/" and self.is_vector(vector):
                self.notes.append(f"{unit} is the unit vector along {axis}")
                kept[-1] = (sign_before, self.component(vector, axis))
            else:
                kept.append((sign, node))
        return kept

    def _pair(self, first: Node, sign: str, second: Node) -> Node:
        """Two vectors side by side: their cross product if the sign is ×, or else the scalar."""
        if sign == "×":
            return tree.Product(first.tokens + second.tokens, (first, second), ("", "×"))
        return self._scalar_product(first, second)

    def _as_defined(self, product: tree.Labelled, coupling: str) -> Node:
        """The right side of a labelled product's definition, in components."""
        definition = definition_of(product, coupling, self._defined)
        if definition in self.unused:
            self.unused.remove(definition)
        return tree.Bracket(product.tokens, (self.rewritten(definition.applied_to(product)),))


def _unit_vector_axis(node: Node) -> str:
    """The z of a lone z or of e_z, which may be unit vectors; empty for anything else."""
    if not isinstance(node, Symbol) or node.above or node.index or node.component:
        return ""
    spelled = "_".join([node.name, *map(joined, node.below)]).removeprefix("e_")
    return spelled if spelled in tuple(AXES) else ""
