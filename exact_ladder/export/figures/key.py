"""The key below a panel, which says what each tag in it stands for. Lengths are in points."""

from __future__ import annotations

from collections.abc import Iterator

from exact_ladder.export.figures import labels
from exact_ladder.export.figures.labels import Picture
from exact_ladder.export.notation.sketches import Spot

LINE = 13.0  # from one line to the next
_SPACING = 12  # between entries on one line
_OVERHANG = 20  # an entry may be this much wider than the panel before it is broken
_AFTER_TAG = 3


class PanelKey:
    """Entries that are set like words, in lines of a given width."""

    def __init__(self, width: float) -> None:
        self._width = width
        self._entries: list[Picture] = []
        self._state_count = 0
        self._letter_of: dict[str, str] = {}  # the tag of each equation

    @property
    def letter_count(self) -> int:
        return len(self._letter_of)

    def state_tag(self, state: Picture) -> Picture:
        """Enter a phase's state, and return its tag: a capital letter."""
        self._state_count += 1
        tag = rf"$\mathbf{{{labels.capital_letters(self._state_count)}}}$"
        self.enter(tag, state)
        return labels.text(tag)

    def equation_tag(self, equation: str) -> Picture:
        """The tag of an equation, which is entered once: a to z, then a1 to z1, and so on."""
        if equation not in self._letter_of:
            rounds, index = divmod(len(self._letter_of), 26)
            letter = chr(ord("a") + index) + (str(rounds) if rounds else "")
            self._letter_of[equation] = letter
            formula = equation.strip("$").replace("$, $", r",\; ")  # several become one
            self.enter_formula(labels.text(f"{letter}:"), formula)
        return labels.text(self._letter_of[equation])

    def enter(self, tag: str, meaning: Picture) -> None:
        """Add the entry "tag: meaning"."""
        self._entries.append(labels.text(f"{tag}:") + labels.space(_AFTER_TAG) + meaning)

    def enter_formula(self, start: Picture, formula: str) -> None:
        """Add a formula after `start`. A long one gets whole lines to itself."""
        start += labels.space(_AFTER_TAG)
        lines = list(labels.formula_lines(start, formula, self._width + _OVERHANG / 2))
        if len(lines) > 1:
            lines = [line + labels.space(max(self._width - line.width, 0)) for line in lines]
        self._entries += lines

    def set_below(self, top: float) -> Iterator[tuple[Picture, Spot]]:
        """Each entry, or line of one, with its centre. The first line is `top` below the panel."""
        x = 0.0
        y = -top
        for entry in self._entries:
            for part in entry.broken(self._width + _OVERHANG):
                if x > 0 and x + part.width > self._width:
                    x = 0.0
                    y -= LINE
                yield part, (x + part.width / 2, y)
                x += part.width + _SPACING
