"""Claim files, in TOML or as a table, as rows of raw entries with their lines."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from exact_ladder.errors import FileError, located, shorten
from exact_ladder.models.files import ModelLike, load, locate
from exact_ladder.models.model import Model
from exact_ladder.reading.text import PathLike, read_text
from exact_ladder.reading.toml import known_keys, line_of, parse_toml, stranger_message

STATEMENTS = (
    "energy",
    "kind",
    "state",
    "frequencies",
    "phases",
    "critical",
    "boundary",
    "identity",
)
KEYS = ("label", "at", *STATEMENTS, "note")
REMARKS = ("notes", "comment", "comments", "remark", "remarks", "source", "reference")
PAPER = Path(__file__).with_name("triangular-ladder.toml")

_DELIMITERS = "\t;,|"
_BRACKETED = re.compile(r"\(([\d.,]+)\)")  # a spreadsheet's way to write a negative number
_NOT_NUMBERS = ("label", "state", "note", *REMARKS)
_CLAIM_HEADER = re.compile(r"""\[\[\s*["']?claim["']?\s*\]\]""", re.IGNORECASE)


@dataclass(frozen=True)
class Entries:
    """One claim as it was typed. `fault` says why the row could not be split into its cells."""

    line: int
    values: Mapping[str, Any]
    decimal_commas: bool = False
    fault: str = ""


def read_claims(path: PathLike, model: ModelLike | None) -> tuple[Model, list[Entries]]:
    """The claims in a file, and their model: `model` if it is given, or else the file's own."""
    text, suffix = read_text(path), Path(path).suffix.lower()
    looks_like_toml = re.search(r"^[^\S\n]*+(\[\[|model\s*=)", text, re.IGNORECASE | re.MULTILINE)
    if suffix == ".toml" or (looks_like_toml and suffix not in (".csv", ".tsv")):
        named, rows = _read_toml(text, path)
    else:
        named, rows = None, list(_read_table(text, path))
    if not rows:
        raise FileError(f"{path}: there are no claims in it")
    if model is not None:
        return load(model), rows
    if named is None:
        raise FileError(f"{path} names no model; give one with --model, such as --model annni")
    with located(f"{path}, line {line_of(text, ['model'])}"):
        return load(locate(named, Path(path).parent)), rows


def _read_toml(text: str, path: PathLike) -> tuple[Any, list[Entries]]:
    keys = ("model", "claim")
    document = parse_toml(re.sub(_CLAIM_HEADER, lambda m: m[0].lower(), text), path)
    entries, strangers = known_keys(document, keys)
    for key in strangers:
        raise FileError(f"{path}, line {line_of(text, [key])}: {stranger_message(key, keys)}")
    claims = entries.get("claim", [])
    claims = [claims] if isinstance(claims, dict) else claims
    if not isinstance(claims, list) or not all(isinstance(claim, dict) for claim in claims):
        raise FileError(f"{path}, line {line_of(text, ['claim'])}: begin each claim with [[claim]]")
    lines = [k for k, line in enumerate(text.split("\n"), 1) if _CLAIM_HEADER.match(line.lstrip())]
    if len(lines) != len(claims):
        lines = [line_of(text, ["claim"])] * len(claims)
    return entries.get("model"), list(map(Entries, lines, claims))


def _read_table(text: str, path: PathLike) -> Iterator[Entries]:
    lines = text.split("\n")
    score, first, delimiter = max(
        (
            (sum(cell.lower() in KEYS for cell in _cells(line, delimiter)), -k, delimiter)
            for k, line in enumerate(lines[:50])
            for delimiter in _DELIMITERS
        ),
        key=lambda option: (option[0], option[1], lines[-option[1]].count(option[2])),
    )
    if not score:
        raise FileError(
            f"{path}: found no header row with column names such as {', '.join(KEYS[:4])}"
        )
    header, number = _cells(lines[-first], delimiter), 1 - first
    if len(header) == 1:
        delimiter = "\t"  # in a single column, a comma belongs to the entry
    named = [name for name in header if name]
    for name in named:
        if named.count(name) > 1:
            raise FileError(f'{path}, line {number}: the column "{shorten(name)}" is given twice')
    while number < len(lines):
        cells, used, fault = _record(lines, number, delimiter)
        row, number = number + 1, number + used
        if all(re.fullmatch(r":?-{3,}:?|", cell) for cell in cells) or cells == header:
            continue
        if lines[row - 1].lstrip().startswith(("# ", "```")):
            continue
        names = header + [""] * (len(cells) - len(header))
        for name, cell in zip(names, cells):
            if cell and not name:
                fault = fault or (
                    f'"{shorten(cell, 30)}" is in no named column; put an entry that has '
                    f'a "{delimiter}" in double quotes'
                )
            if (bracketed := _BRACKETED.fullmatch(cell)) and name.lower() not in _NOT_NUMBERS:
                fault = (
                    fault or f'"{cell}" is ambiguous: write "{bracketed[1]}" or "-{bracketed[1]}"'
                )
        values = {name: cell for name, cell in zip(names, cells) if name and cell}
        yield Entries(row, values, decimal_commas=True, fault=fault)


def _record(lines: list[str], start: int, delimiter: str) -> tuple[list[str], int, str]:
    """The cells of one row, and how many lines it takes. A stray quote costs that row alone."""
    source = io.StringIO("\n".join(lines[start : start + 20]))
    reader = csv.reader(source, delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        return [_trimmed(cell) for cell in next(reader, [])], reader.line_num or 1, ""
    except csv.Error:
        unbalanced = lines[start].count('"') % 2
        return _cells(lines[start], delimiter), 1, "a quotation mark is not closed" * unbalanced


def _cells(line: str, delimiter: str) -> list[str]:
    try:
        return [
            _trimmed(c)
            for c in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
        ]
    except csv.Error:
        return [line]


def _trimmed(cell: str) -> str:
    """A cell without the marks that keep a spreadsheet from computing with it."""
    cell = cell.strip().strip("\u200b")
    return (
        match[1]
        if (match := re.fullmatch(r'="(.*)"', cell) or re.match(r"['=]([-+(].*)", cell))
        else cell
    )
