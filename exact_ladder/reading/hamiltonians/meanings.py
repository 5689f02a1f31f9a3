"""What each clause after a Hamiltonian says: a site's values, a definition, or a rule."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction

from exact_ladder.errors import ExactLadderError, notify
from exact_ladder.reading import tree
from exact_ladder.reading.brackets import split
from exact_ladder.reading.hamiltonians.clauses import Clause
from exact_ladder.reading.hamiltonians.defined_products import DefinedProduct, as_defined_product
from exact_ladder.reading.hamiltonians.heads import read_head
from exact_ladder.reading.hamiltonians.indices import evaluate, number, script_letters
from exact_ladder.reading.hamiltonians.letters import single_letters
from exact_ladder.reading.hamiltonians.ranges import SYSTEM_SIZES
from exact_ladder.reading.hamiltonians.roles import clusters_in, free_letters
from exact_ladder.reading.hamiltonians.symbols import Definition
from exact_ladder.reading.names import find, name_of
from exact_ladder.reading.papers.vocabulary import name_runs
from exact_ladder.reading.parser import parse
from exact_ladder.reading.script_stream import Dialect
from exact_ladder.reading.spellings import IN_A_NAME
from exact_ladder.reading.statements import Statement
from exact_ladder.reading.tokens import Tokens, joined, kinds, written
from exact_ladder.reading.tree import Symbol, fail
from exact_ladder.reading.typesetting import tokenize
from exact_ladder.reading.values import listed_values


@dataclass
class Meanings:
    """`rules` are sums whose every term must be zero. `numbers` come from --at and definitions.

    `constants` are those of the numbers that a list of values needed, as 1, ..., q needs q.
    """

    dialect: Dialect
    numbers: dict[str, Fraction]
    values: dict[str, list[Fraction]] = field(default_factory=dict)
    definitions: list[Definition] = field(default_factory=list)
    products: list[DefinedProduct] = field(default_factory=list)
    rules: list[tree.Sum] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    constants: dict[str, Fraction] = field(default_factory=dict)

    @staticmethod
    def of(clauses: Sequence[Clause], dialect: Dialect, at: Mapping[str, Fraction]) -> Meanings:
        """Read each clause after the Hamiltonian. `at` has the numbers that --at gives."""
        meanings = Meanings(dialect, dict(at))
        for statement, over in clauses:
            if is_formula(statement):
                meanings._read_equation(statement, over)
            elif over:
                fail(over[0], "only a rule such as n_i n_j = 0 can name its pairs")
        for statement, _ in clauses:  # afterwards, since "q = 3" may follow "s = 1, ..., q"
            if not is_formula(statement):
                meanings._read_other(statement)
        return meanings

    def take_coupling_definitions(self) -> dict[str, str]:
        """Remove the definitions that have no index and no sum, as J = t^2/U, and give their texts.

        One of a number stays, since a limit or an exponent may need it. It is given too if another
        of these definitions has its name.
        """
        texts, numbers = {}, {}
        for definition in list(self.definitions):
            left, right = definition
            symbols = [left, *tree.nodes(right, Symbol)]
            letters = {letter for symbol in symbols for letter in script_letters(symbol)}
            if (
                letters & {*self.dialect.indices, "r"}
                or left.above
                or any(tree.nodes(right, tree.Sum))
            ):
                continue
            name = name_of(left, left.below)
            if number(evaluate(right, {})) is None:
                texts[name] = written(right.tokens)
                self.definitions.remove(definition)
            else:
                numbers[name] = written(right.tokens)
        used = {run for text in texts.values() for run in name_runs(tokenize(text))}
        return texts | {name: text for name, text in numbers.items() if find(name, used)}

    def _read_equation(self, statement: Statement, over: Tokens) -> None:
        """An equation closes the chain (s_{N+1} = s_1), defines something, or is a rule.

        `over` names the pairs for which a rule holds, as in n_i n_j = 0 for ⟨ij⟩.
        """
        left_side, right_side = statement.sides
        has_size = any(token.text in SYSTEM_SIZES for token in statement.tokens)
        if left_side[0].text == right_side[0].text and has_size:
            self.notes.append(f'"{statement}" only closes the chain')
            return
        left = parse(left_side, self.dialect._replace(indices=self.dialect.indices | {"r"}))
        right = parse(right_side, self.dialect)
        is_zero = joined(right_side) == "0"
        product = as_defined_product(left, right)
        if product:
            self.products.append(product)
            return
        if isinstance(left, Symbol) and not over and not (is_zero and free_letters(left)):
            self.definitions.append(Definition(left, right))
            value = number(evaluate(right, {}))
            if value is not None and left.is_bare:
                self.numbers[left.name] = value
            return
        if clusters_in(left):
            fail(left, 'write a rule for each pair: "n_i n_j = 0 for <ij>"')
        rule = left if is_zero else tree.Addition(statement.tokens, (left, right), ("+", "-"))
        self.rules.append(tree.Sum(statement.tokens, (rule,), below=over))
        cluster = read_head(self.rules[-1]).cluster
        if cluster and cluster.shape != "pair":
            fail(over[0], "write this rule under forbid, in a model file")

    def _read_other(self, statement: Statement) -> None:
        """A clause that is no equation gives a site's values, or gets a notice that it is idle."""
        if not statement.relations:
            fail(
                statement.tokens[0], f'"{statement}" stands apart from the formula; is a + missing?'
            )
        subjects = split(statement.sides[0], ",")
        if all(joined(subject) in self.dialect.indices for subject in subjects):
            self._not_applied(f'"{statement}" is not applied; a range stands under its sum sign')
        elif statement.relations not in (["="], ["∈"]):
            self._not_applied(f'"{statement}" is not applied; restrict couplings with --at')
        elif not self._read_values(subjects, statement.sides[1]):
            self._not_applied(f'"{statement}" lists no numbers; give them with --values')

    def _read_values(self, subjects: Sequence[Tokens], listed: Tokens) -> bool:
        """Give each of `subjects` the values that are `listed`. False if those are no numbers."""
        with suppress(ExactLadderError):
            values = listed_values(listed, self.numbers)
            self.values |= {self._site_name(subject): values for subject in subjects}
            for token in listed:
                name = find(token.text, self.numbers) if token.kind == "name" else None
                if name:
                    self.constants[name] = self.numbers[name]
            return True
        return False

    def _site_name(self, symbol: Tokens) -> str:
        """The name of a site without its place and its z: S_1 for S^z_{i,1}."""
        unnamed = {*self.dialect.indices, *("z" if "^" in kinds(symbol) else "")}
        labels = []
        for token in single_letters(symbol[1:]):
            if token.kind in ("↑", "↓"):
                labels.append(IN_A_NAME[token.kind])
            elif token.kind == "word" or (
                token.kind in ("name", "number") and token.text not in unnamed
            ):
                labels.append(token.text)
        return "_".join([symbol[0].text, *labels]) + "'" * kinds(symbol).count("'")

    def _not_applied(self, message: str) -> None:
        self.notes.append(message)
        notify(message)


def is_formula(statement: Statement) -> bool:
    """Whether it is an equation whose right side is one formula, and no set or list of values."""
    right = statement.sides[-1]
    is_list = len(split(right, ",", "dots")) > 1 or right[0].kind in ("±", "set{")
    is_list |= right[0].kind == "{" and "," in kinds(right) and "_" not in kinds(right)
    return statement.relations == ["="] and not is_list
