"""Products with no sign, such as J(r_{ij}) or J/2 K, which a paper may mean in another way."""

from __future__ import annotations

import re

from exact_ladder.errors import notify
from exact_ladder.reading import tree
from exact_ladder.reading.hamiltonians.pieces import Piece
from exact_ladder.reading.hamiltonians.roles import DISTANCES
from exact_ladder.reading.hamiltonians.scripts import OF_SITE_VALUES
from exact_ladder.reading.refusals import refuse_factor_after_divisor
from exact_ladder.reading.tree import Symbol, ambiguous, fail, nodes


def check_implied_product(node: tree.Product, position: int, pieces: list[Piece]) -> None:
    """Refuse a product without a sign wherever it could be read in another way."""
    before, factor = node.operands[position - 1 : position + 1]
    piece, piece_before = pieces[position], pieces[position - 1]
    # In J/2 s_i s_j nobody means the sites to divide.
    if piece_before.has_site or not (piece.has_site or any(nodes(factor, tree.Sum))):
        refuse_factor_after_divisor(node, position)
    if not isinstance(before, Symbol) or not isinstance(factor, tree.Bracket):
        return
    has_distance = any(s.letter in DISTANCES and s.below for s in nodes(factor, Symbol))
    if has_distance and not piece.has_site and not re.search("[A-Za-z]", piece.text):
        ambiguous(factor, f"{before}*{factor}", f"{before}_{{|i-j|}}")
    is_quotient = isinstance(factor.operands[0], tree.Product) and not factor.tokens[0].gap
    if is_quotient and not piece.has_site and re.search("[A-Za-z]", piece.text):
        notify(
            f"{before}{factor} is read as a product; for a function's value write {before} alone"
        )
    if piece.has_site and not piece_before.has_site and factor.tokens[0].kind == "(":
        if before.letter == "Theta":
            fail(before, f"{before} {OF_SITE_VALUES}")
        if isinstance(factor.operands[0], Symbol) and not factor.operands[0].above:
            notify(f"{before}{factor} is read as a product, and not as a function of the site")
