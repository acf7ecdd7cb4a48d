"""The text of a file as people save it, and errors that point into it."""

from __future__ import annotations

import codecs
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from os import PathLike

from counterpoise.errors import InputError

LARGEST_FILE = 16 * 2**20
"""Bytes."""
DEEPEST_NESTING = 64
"""Levels of lists, mappings or XML elements."""
MOST_VALUES = 500_000
"""Values or XML elements in one file, with every YAML alias expanded."""

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_OFFICE_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_DECLARED = rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)"""
_STRAY_BYTE = "[\udc80-\udcff]"
_NUMBER = re.compile(r"[-+]?(\d+(\.\d*)?|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_SHOWN = 60


@dataclass(frozen=True)
class Text:
    """A decoded file. Lines end in ``\\n``; ``warnings`` say what was assumed to decode it."""

    path: str
    content: str
    warnings: tuple[str, ...] = ()

    def line_at(self, offset: int) -> int:
        """The number, from 1, of the line that holds ``content[offset]``."""
        return self.content.count("\n", 0, offset) + 1

    def error(self, line: int, problem: str) -> InputError:
        """The error ``path:line: problem``."""
        return InputError(f"{self.path}:{line}", problem)

    def check_size(self, line: int, depth: int, values: int) -> None:
        """Refuse a file whose nesting or count of values has passed its limit."""
        if depth > DEEPEST_NESTING:
            raise self.error(
                line, f"is nested over {DEEPEST_NESTING} levels deep. Close what was opened."
            )
        if values > MOST_VALUES:
            raise self.error(
                line,
                f"the file has over {MOST_VALUES:,} values, counting each use of an alias. "
                "Make it smaller.",
            )

    @contextmanager
    def pointing(self, lines: Mapping[str, int]) -> Iterator[None]:
        """Give an ``InputError`` raised inside this file's name and the line of its field.

        ``lines`` is by field path. A field that is absent takes the line of what should hold it.
        """
        try:
            yield
        except InputError as error:
            if error.field.startswith(f"{self.path}:"):
                raise
            field = error.field
            while field and field not in lines:
                field = field[: max(field.rfind("."), field.rfind("["), 0)]
            raise self.error(lines.get(field, 1), str(error)) from None


def read_text(path: str | PathLike[str]) -> Text:
    """Read UTF-8, UTF-16 or UTF-32, an encoding that XML declares, or else Windows-1252."""
    name = str(path)
    try:
        with open(path, "rb") as stream:
            data = stream.read(LARGEST_FILE + 1)
    except OSError as error:
        raise InputError(name, f"cannot be read: {error.strerror}. Check the path.") from None
    if len(data) > LARGEST_FILE:
        raise InputError(
            name, f"is over the limit of {LARGEST_FILE // 2**20} MiB. Give a smaller text file."
        )
    if data.startswith(_OFFICE_MARKS):
        raise InputError(
            name, "is binary, such as a workbook or an archive. Save it as CSV or plain text."
        )
    content = _decode(name, data).replace("\ufeff", "").rstrip("\x00\x1a")
    text = Text(name, re.sub(r"\r\r?\n|\r", "\n", content))
    if "\x00" in text.content:
        raise text.error(
            text.line_at(text.content.index("\x00")),
            "this is binary data, not text. Save the file as plain text in UTF-8.",
        )
    if not text.content.strip():
        raise text.error(1, "the file is empty. Check that it was saved.")
    return text if text.content.isascii() else _with_western_letters(text)


def parse_number(field: str, word: str) -> float:
    """A decimal number as people type it: ``2e3``, ``.5``, ``+1``, or with a Unicode minus."""
    plain = word.strip().replace("−", "-")
    if _NUMBER.fullmatch(plain):
        return float(plain)
    fix = "Give a plain number, such as 0.25 or 2e3, without a unit."
    if re.fullmatch(r"[-+]?\d[\d.]*,[\d,.]+([eE][-+]?\d+)?", plain):
        fix = "Write decimals with a point, and thousands with no separator."
    raise InputError(field, f"{quoted(word)} is not a number. {fix}")


def quoted(word: str) -> str:
    """The user's text for a message: in quotes, and cut short if it is long."""
    return repr(word if len(word) <= _SHOWN else word[:_SHOWN] + "...")


def _decode(name: str, data: bytes) -> str:
    """The text, with each byte that should be UTF-8 and is not as a lone surrogate."""
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), "")
    if not encoding and data[:4].count(0) in (1, 2) and data[:2].count(0) == 1:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    if encoding not in ("", "utf-8"):
        try:
            return data.decode(encoding)
        except UnicodeError:
            raise InputError(
                f"{name}:1", f"starts as {encoding} but is not. Save it again as UTF-8."
            ) from None
    content = data.decode("utf-8", "surrogateescape")
    if not content.isascii() and re.search(_STRAY_BYTE, content):
        declared = re.match(_DECLARED, data)
        if declared and not declared[1].lower().startswith(b"utf"):
            try:
                return data.decode(declared[1].decode())
            except (LookupError, UnicodeError):
                return content
    return content


def _with_western_letters(text: Text) -> Text:
    """Stray bytes as Windows-1252, unless they come in runs, as in other alphabets' code pages."""
    first = re.search(_STRAY_BYTE, text.content)
    if first is None:
        return text
    foreign = re.search(f"{_STRAY_BYTE}{{3}}|[\udc81\udc8d\udc8f\udc90\udc9d]", text.content)
    if foreign:
        raise text.error(
            text.line_at(foreign.start()),
            "has letters in a code page that the file does not name. Save it as UTF-8.",
        )
    content = re.sub(
        _STRAY_BYTE, lambda stray: bytes([ord(stray[0]) - 0xDC00]).decode("cp1252"), text.content
    )
    warning = (
        f"{text.path}:{text.line_at(first.start())}: the file is not UTF-8 and was read as "
        f"Windows-1252, which gives {content[first.start()]!r} here. If that is wrong, save it "
        "as UTF-8."
    )
    return Text(text.path, content, (warning,))
