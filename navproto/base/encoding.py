"""Telling a text file's encoding."""

import codecs
import re
from collections.abc import Callable, Collection
from pathlib import Path

from ..errors import InputError
from .compression import open_unpacked

# The words of the city's own names, in lower case. They tell one legacy code page from another.
KnownWords = Callable[[], Collection[str]]

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = ("cp1252", "cp949", "cp1251", "cp1250", "cp1254", "cp1253", "cp932", "gbk", "cp850", "mac_roman")
_SAMPLE_BYTES = 1 << 16


def marked_encoding(head: bytes) -> str | None:
    """The encoding that a byte-order mark, or the zero bytes of UTF-16, give away."""
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    even, odd = head[0:400:2].count(0), head[1:400:2].count(0)
    if max(even, odd) > 4 * min(even, odd) + 1:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def file_encoding(path: Path, known_words: KnownWords | None) -> str:
    """Without `known_words` the caller reads only numbers, and any code page will do."""
    with open_unpacked(path) as file:
        if marked := marked_encoding(file.read(400)):
            return marked
    if _is_utf8(path):
        return "utf-8"
    if known_words is None:
        return "latin-1"
    sample, first_line = _lines_beyond_utf8(path)
    if code_page := _code_page(sample, known_words()):
        return code_page
    raise InputError(
        f"Line {first_line} of {path} is not UTF-8, and its code page is ambiguous (Windows, Korean or another). "
        "Save the file as UTF-8."
    )


def _is_utf8(path: Path) -> bool:
    decoder = codecs.getincrementaldecoder("utf-8")()
    with open_unpacked(path) as file:
        try:
            while block := file.read(1 << 20):
                decoder.decode(block)
            decoder.decode(b"", final=True)
        except UnicodeDecodeError:
            return False
    return True


def _lines_beyond_utf8(path: Path) -> tuple[bytes, int]:
    sample, first_line = b"", 0
    with open_unpacked(path) as file:
        for number, line in enumerate(file, 1):
            try:
                line.decode()
            except UnicodeDecodeError:
                sample, first_line = sample + line, first_line or number
                if len(sample) > _SAMPLE_BYTES:
                    break
    return sample, first_line


def _code_page(sample: bytes, known: Collection[str]) -> str | None:
    """The code page that spells the most known words, or failing that only letters that the city uses."""
    alphabet = set("".join(known))
    best, best_score = None, (0, False)
    for code_page in _CODE_PAGES:
        try:
            text = sample.decode(code_page).lower()
        except UnicodeDecodeError:
            continue
        words = {word for word in re.findall(r"[^\W\d_]+", text) if not word.isascii()}
        letters = {letter for word in words for letter in word if not letter.isascii()}
        # A Western file with no accents still has Windows' quotes, dashes and degree signs.
        score = (sum(word in known for word in words), letters <= alphabet and (bool(letters) or best is None))
        if score > best_score:
            best, best_score = code_page, score
    return best
