"""The operations of a space group that a CIF names, and whether the rest of the file agrees.

ASE knows at most two settings of each group, and takes the first where a file gives a number. That
would put the atoms of Pbnm, or of Fd-3m with its second origin, in wrong places. spglib's table has
all 530 settings of the International Tables.
"""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from exact_ladder.crystals.primitive import call_spglib
from exact_ladder.errors import FileError, ModelError, notify

_HALL_TAGS = ("_space_group_name_hall", "_symmetry_space_group_name_hall")
_NAME_TAGS = ("_space_group_name_h-m_alt", "_symmetry_space_group_name_h-m")
_NUMBER_TAGS = ("_space_group_it_number", "_space_group.it_number", "_symmetry_int_tables_number")
_CHOICE_TAGS = ("_space_group_it_coordinate_system_code", "_symmetry_space_group_setting")
_SETTINGS = 530
# What may follow a name in place of ":1" and the like. The ICSD writes Z for the origin at a centre
# of inversion, and S for the other.
_SUFFIXES = {"h": "H", "r": "R", "s": "1", "z": "2", "o1": "1", "o2": "2"}
_STRAIN = 5e-3  # the share by which an operation may change a scalar product of a rounded cell
_ADVICE = "list its operations under _space_group_symop_operation_xyz"


def operations_by_name(
    tags: Mapping[str, object], cell_parameters: Sequence[float]
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The rotations and translations of the group in a CIF's `tags`. With none, it is P1."""
    hall, name, number = (_first(tags, keys) for keys in (_HALL_TAGS, _NAME_TAGS, _NUMBER_TAGS))
    table = _table()
    found = _with_hall_symbol(hall, table)
    if not found:
        choice = ""
        if name:
            found, choice = _named(name, table)
        elif number:
            found = _numbered(number, table)
        elif not hall:
            notify("it names no space group, so its atoms are taken to be all of the cell's")
            found = table[:1]
        if not found:
            raise FileError(f'its space group "{name or number or hall}" is not known; {_ADVICE}')
        found = _in_setting(found, choice or _first(tags, _CHOICE_TAGS), cell_parameters)
        if len(found) > 1 and not name:
            notify(f"it only numbers its space group, which is taken as {found[0].international}")
    operations = call_spglib("get_symmetry_from_database", found[0].hall_number)
    return np.array(operations["rotations"], float), np.array(operations["translations"], float)


def notice_contradictions(
    tags: Mapping[str, object],
    cell: NDArray[np.float64],
    rotations: NDArray[np.float64],
    translations: NDArray[np.float64],
) -> None:
    """Say so if the operations that are used do not fit a CIF's cell, or the group it states."""
    metric = cell @ cell.T
    lengths = np.linalg.norm(cell, axis=1)
    images = rotations.transpose(0, 2, 1) @ metric @ rotations
    if (abs(images - metric) > _STRAIN * np.outer(lengths, lengths)).any():
        notify(
            "its cell's lengths and angles do not have the symmetry of its space group; "
            "the cell is used as given"
        )
        return
    operations = np.ascontiguousarray(rotations, np.intc), translations % 1
    try:
        used = call_spglib("get_spacegroup_type_from_symmetry", *operations, cell, 1e-3)
    except ModelError:
        notify("its symmetry operations form no space group; they are used as listed")
        return
    table = _table()
    hall, name, number = (_first(tags, keys) for keys in (_HALL_TAGS, _NAME_TAGS, _NUMBER_TAGS))
    stated = {
        name: _named(name, table)[0],
        hall: _with_hall_symbol(hall, table),
        number: _numbered(number, table),
    }
    for typed, rows in stated.items():
        if rows and all(row.number != used.number for row in rows):
            notify(
                f'it states the space group "{typed}", but its operations are those of '
                f"{used.international_short}; the atoms are placed by those operations"
            )
            return


def _table() -> list[Any]:
    """spglib's record of each setting. The first is P1."""
    return [call_spglib("get_spacegroup_type", k) for k in range(1, _SETTINGS + 1)]


def _with_hall_symbol(symbol: str, table: Sequence[Any]) -> list[Any]:
    return [row for row in table if row.hall_symbol.lower().split() == symbol.lower().split()]


def _numbered(number: str, table: Sequence[Any]) -> list[Any]:
    """The settings of the group with this number in the International Tables."""
    return [row for row in table if str(row.number) == number]


def _named(name: str, table: Sequence[Any]) -> tuple[list[Any], str]:
    """The settings that have a Hermann-Mauguin name, and the choice that the name ends in."""
    symbol, _, choice = _squeezed(name).partition(":")
    found = [row for row in table if symbol in _symbols(row)]
    if found or choice:
        return found, _SUFFIXES.get(choice, choice)
    for suffix, choice in _SUFFIXES.items():
        if symbol.endswith(suffix):
            found = [row for row in table if symbol.removesuffix(suffix) in _symbols(row)]
            if any(row.choice.startswith(choice) for row in found):
                return found, choice
    return [], ""


def _first(tags: Mapping[str, object], keys: Sequence[str]) -> str:
    values = [str(tags[key]).strip() for key in keys if key in tags]
    return next((value for value in values if value not in ("?", ".")), "")


def _squeezed(symbol: str) -> str:
    return re.sub(r"[\s_]", "", symbol).lower()


def _symbols(row: Any) -> set[str]:
    """A setting's Hermann-Mauguin symbols: full, short, and without the 1s of a monoclinic one."""
    symbols = {row.international_full, row.international.split("=")[-1]}
    if 3 <= row.number <= 15:
        symbols.add(" ".join(part for part in row.international_full.split() if part != "1"))
    if row.number >= 200:  # older tables write Fd3m
        symbols.add(row.international.replace("-3", "3"))
    return set(map(_squeezed, symbols))


def _in_setting(rows: Sequence[Any], choice: str, cell_parameters: Sequence[float]) -> list[Any]:
    """Those of a group's settings that have the file's axes and origin."""
    choices = {row.choice[:1] for row in rows}
    if choices == {"H", "R"}:
        _, _, _, alpha, _, gamma = cell_parameters
        # Rhombohedral axes have three equal angles, and hexagonal ones have 90°, 90° and 120°.
        of_cell = "R" if abs(alpha - gamma) < 1 else "H"
        if choice.upper() in choices - {of_cell}:
            notify(
                f"it names the axes {choice}, but its cell has the axes {of_cell}, which are used"
            )
        choice = of_cell
    elif choices != {"1", "2"}:
        return list(rows)
    elif choice[:1] not in choices:
        raise FileError(
            f"its space group {rows[0].international_short} has two origins, and it names neither; "
            f"end the group's name in :1 or :2, or {_ADVICE}"
        )
    return [row for row in rows if row.choice[:1] == choice[:1]]
