"""The lines, rows and numbers of the text files that people save."""

import contextlib
import csv
import io
import itertools
import re
import unicodedata
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple, TextIO

from ..base.compression import UNPACKING_ERRORS, open_unpacked
from ..base.encoding import KnownWords, file_encoding, marked_encoding
from ..base.limits import MAX_TABLE_BYTES
from ..errors import InputError

_DELIMITERS = (";", "\t", "|", ",")
HEAD_BYTES = 4096
_HEAD_LINES = 40
# Excel's own hint, on the first line.
_DECLARED_DELIMITER = re.compile(r'"?sep=([;,|\t])"?\s*', re.IGNORECASE)
# One cell may hold a whole track.
csv.field_size_limit(max(csv.field_size_limit(), MAX_TABLE_BYTES))


class Row(NamedTuple):
    """`width` also counts the empty cells that were dropped from its end."""

    line: int
    cells: list[str]
    width: int = 0

    def cell(self, column: int | None) -> str:
        return self.cells[column] if column is not None and column < len(self.cells) else ""


@contextlib.contextmanager
def reading(path: Path) -> Iterator[None]:
    """Turns whatever can go wrong with reading the file into an InputError."""
    try:
        yield
    except (OSError, *UNPACKING_ERRORS) as error:
        if cause := getattr(error, "strerror", None):
            raise InputError(f"Cannot read {path}: {cause}. Check the path.") from None
        raise InputError(f"Cannot unpack {path} ({error}). Copy or pack it again.") from None
    except (UnicodeError, csv.Error) as error:
        raise InputError(f"Cannot read {path} as text ({error}). Save it as CSV in UTF-8.") from None


def check_size(path: Path) -> None:
    """Refuses a file that unpacks to more than the limit. Call it while `reading`."""
    with open_unpacked(path) as file:
        if file.seek(MAX_TABLE_BYTES) and file.read(1):
            raise InputError(f"{path} is larger than the limit of {MAX_TABLE_BYTES >> 20} MB. Split it.")


def read_head(path: Path) -> tuple[bytes, str]:
    """Enough of the unpacked file to tell its format, as bytes and as text with no leading space."""
    with reading(path), open_unpacked(path) as file:
        head = file.read(HEAD_BYTES)
    return head, head.decode(marked_encoding(head) or "latin-1", "ignore").lstrip("\ufeff \t\r\n")


@contextlib.contextmanager
def open_text(
    path: Path, known_words: KnownWords | None, *, bounded: bool = True, encoding: str = ""
) -> Iterator[TextIO]:
    """The file, unpacked and decoded. One that is not `bounded` may have any size."""
    with reading(path):
        with open_unpacked(path) as file:
            if file.read(4) in (b"PK\x03\x04", b"\xd0\xcf\x11\xe0"):
                raise InputError(f"{path} is a workbook or an archive, not text. Save it as CSV.")
        if bounded:
            check_size(path)
        encoding = encoding or file_encoding(path, known_words)
        with io.TextIOWrapper(open_unpacked(path), encoding, newline="") as text:
            yield text


def clean_line(line: str, path: Path) -> str:
    if "\0" in line:
        raise InputError(f"{path} is not a text file. Save it as CSV in UTF-8.")
    return unicodedata.normalize("NFC", line).replace("\ufeff", "").rstrip("\x1a")


def read_lines(path: Path, known_words: KnownWords | None, *, bounded: bool = True) -> Iterator[str]:
    """Streams the file's lines. A file that is not `bounded` may have any size."""
    with open_text(path, known_words, bounded=bounded) as text:
        for line in text:
            yield clean_line(line, path)


def read_rows(path: Path, known_words: KnownWords | None) -> Iterator[Row]:
    """Streams the rows that are not empty, with cells trimmed and no empty ones at the end."""
    return split_rows(read_lines(path, known_words), path)


def split_rows(lines: Iterator[str], path: Path) -> Iterator[Row]:
    """`read_rows`, for a caller that has the file's lines already."""
    numbered = itertools.dropwhile(lambda item: not item[1].strip(), enumerate(lines))
    skipped, first = next(numbered, (0, ""))
    head = [first, *itertools.islice(lines, _HEAD_LINES)]
    with reading(path):
        delimiter = delimiter_of(head)
        if _DECLARED_DELIMITER.fullmatch(first):
            head[0] = ""
    yield from rows_of(itertools.chain(head, lines), delimiter, path, skipped + 1)


def rows_of(lines: Iterable[str], delimiter: str, path: Path, first_line: int = 1) -> Iterator[Row]:
    with reading(path):
        reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
        read, marks = 0, 1
        for raw in reader:
            cells = [cell.strip() for cell in raw]
            if any(_holds_rows(cell, delimiter, marks) for cell in raw if "\n" in cell):
                raise InputError(
                    f"Line {first_line + read} of {path} opens a quote that swallows other rows. Close it."
                )
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                yield Row(first_line + read, cells, len(raw))
                marks = max(len(raw) - 1, 1)
            read = reader.line_num


def _holds_rows(cell: str, delimiter: str, marks: int) -> bool:
    """Unlike the lines of a note or an address, a swallowed row has as many `marks` as the row before."""
    return cell.count("\n") > 1 and any(line.count(delimiter) >= marks for line in cell.splitlines())


def delimiter_of(head: list[str]) -> str:
    """Commas also occur in numbers and addresses, so any other mark wins if most lines have it."""
    filled = [line for line in head if line.strip() and not line.startswith("#")]
    if filled and (declared := _DECLARED_DELIMITER.fullmatch(filled[0])):
        return declared[1]
    split = {mark: sum(len(row) > 1 for row in csv.reader(filled, delimiter=mark)) for mark in _DELIMITERS}
    best = max(_DELIMITERS, key=split.__getitem__)
    return next((mark for mark in _DELIMITERS if split[mark] and 3 * split[mark] >= 2 * split[best]), ",")


def parse_number(text: str) -> float | None:
    """A number with a decimal point or comma; None if it is not one."""
    text = unicodedata.normalize("NFKC", text).strip().lstrip("'").replace("−", "-").replace(",", ".")
    return (
        float(text)
        if re.fullmatch(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]{1,2})?", text[:400]) and len(text) < 40
        else None
    )


def parse_id(text: str) -> int | None:
    """A whole number, as a spreadsheet may have dressed it: 1234.0, 1,234 or '1234."""
    text = unicodedata.normalize("NFKC", text).strip().lstrip("'+")
    if re.fullmatch(r"-?[0-9]{1,3}(?:([,.' ’])[0-9]{3})(?:\1[0-9]{3}){0,4}(?:[.,]00?)?", text):
        return int(re.sub(r"[.,]00?$|[,.' ’]", "", text))
    plain = re.fullmatch(r"(-?[0-9]{1,18})(?:[.,]00?)?", text)
    return int(plain[1]) if plain else None
