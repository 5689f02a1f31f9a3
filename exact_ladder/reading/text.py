"""Text files in whatever encoding an editor or a spreadsheet saved them, and their characters."""

import codecs
import os
import re
import unicodedata

from exact_ladder import limits
from exact_ladder.errors import FileError, LimitError, notify

PathLike = str | os.PathLike[str]

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_OTHER_FORMATS = {
    b"PK\3\4": "a spreadsheet or a zip archive",
    b"\xd0\xcf\x11\xe0": "an Office document",
    b"%PDF": "a PDF",
    b"\x1f\x8b": "compressed",
}
_LOOKALIKES = {
    **dict.fromkeys("−–—‐‑‒﹣", "-"),
    **dict.fromkeys("′’‘ʹʼ´`", "'"),
    **dict.fromkeys("·×⋅∗∙", "*"),
    **dict.fromkeys("⁄∕÷", "/"),
    **dict.fromkeys("\u200b\u200c\u200d\u2060\u2062\u00ad\u200e\u200f", " "),
    "∆": "Δ",
    "⩽": "≤",
    "⩾": "≥",
}
_CONTROL = re.compile("[\0-\x08\x0e-\x1f]")


def read_text(path: PathLike, max_bytes: int = limits.FILE_BYTES) -> str:
    """The file's text, with plain newlines and no byte-order mark."""
    try:
        with open(path, "rb") as file:
            too_large = os.fstat(file.fileno()).st_size > max_bytes
            data = b"" if too_large else file.read(max_bytes + 1)
    except (OSError, ValueError) as error:
        raise FileError(f"cannot read {path}: {getattr(error, 'strerror', error)}") from None
    if too_large or len(data) > max_bytes:
        raise LimitError(f"{path}: the file is larger than the limit of {max_bytes >> 20} MB")
    for start, kind in _OTHER_FORMATS.items():
        if data.startswith(start):
            raise FileError(f"{path} is {kind}, not text; save it as plain text or CSV")
    try:
        text = _decode(data, path)
    except UnicodeError:
        raise FileError(f"{path}: the text encoding is not recognised; save it as UTF-8") from None
    text = text.replace("\ufeff", "").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    if control := _CONTROL.search(text):
        line = text.count("\n", 0, control.start()) + 1
        raise FileError(f"{path}, line {line}: binary data; save the file as UTF-8 text")
    return text


def _decode(data: bytes, path: PathLike) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding)
    # UTF-16 without a mark shows in the zero half of each ASCII character.
    head = data[:4096]
    for half, encoding in ((head[1::2], "utf-16-le"), (head[::2], "utf-16-be")):
        if 2 * half.count(0) > len(half):
            return data.decode(encoding)
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        # Western text has its accents one at a time; runs of them suggest another code page.
        if re.search(rb"[\xc0-\xff][\x80-\x9f\xa1-\xff]", data):
            notify(f"{path} was read as Windows-1252; if its text looks wrong, save it as UTF-8")
        return data.decode("cp1252")


def plain(text: str) -> str:
    """`text` with look-alike characters replaced, each by one, so that positions stay."""
    return text if text.isascii() else "".join(map(_plain_character, text))


def _plain_character(character: str) -> str:
    if character in _LOOKALIKES:
        return _LOOKALIKES[character]
    if unicodedata.category(character) in ("Ll", "Lu", "Nd", "Zs", "Ps", "Pe"):
        folded = unicodedata.normalize("NFKC", character)
        return folded if len(folded) == 1 else character
    return character
