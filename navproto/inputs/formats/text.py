"""A text table, as a stream of blocks.

Where each line is one row, pandas reads it. From the first stretch where that fails, the slower `rows_of` does.
"""

import io
import itertools
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from ...base.arrays import Array
from ..roles import Layout
from ..text_tables import Row, clean_line, delimiter_of, open_text, rows_of, split_rows
from .table import FAULT, MOST_TITLE_ROWS, Header, Table, Wanted

_BLOCK_CHARACTERS, _SLOW_BLOCK_ROWS = 1 << 22, 20_000
_TOO_WIDE = "it has more cells than the header; put text that has commas in quotes"


def text_table(path: Path, wanted: Wanted) -> Table:
    with open_text(path, wanted.known_words, bounded=False) as text:
        encoding = text.encoding
        lines, sample = itertools.tee(clean_line(line, path) for line in text)
        rows = list(itertools.islice(split_rows(lines, path), MOST_TITLE_ROWS))
        delimiter = delimiter_of(list(itertools.islice(filter(str.strip, sample), MOST_TITLE_ROWS + 1)))
    header = wanted.header_among(rows)
    body = _Body(path, encoding, delimiter, header, rows, wanted.layout)
    return Table(wanted, header, body.blocks, counted_in="Line")


class _Body:
    """The rows under the header. Empty ones and repeats of the header are left out."""

    def __init__(
        self, path: Path, encoding: str, delimiter: str, header: Header, head: list[Row], layout: Layout
    ) -> None:
        self._path, self._encoding, self._delimiter, self._layout = path, encoding, delimiter, layout
        self._names = header.names
        self._width = next((row.width for row in head if row.cells == header.names), len(header.names))
        self._first_line = next((row.line for row in head if row.line > header.line), None)

    def blocks(self, positions: Sequence[int], numeric: Collection[int]) -> Iterator[pd.DataFrame]:
        if (line := self._first_line) is None:
            return
        with open_text(self._path, None, bounded=False, encoding=self._encoding) as file:
            for _ in range(line - 1):
                file.readline()
            characters = _BLOCK_CHARACTERS // (8 if self._layout.small_blocks else 1)
            while text := clean_line(file.read(characters) + file.readline(), self._path):
                data = text.encode()
                if b"\r" in data:
                    data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
                data = data if data.endswith(b"\n") else data + b"\n"
                if (block := self._quick_block(data, line, positions, numeric)) is None:
                    rest = (clean_line(later, self._path) for later in file)
                    lines = itertools.chain(io.StringIO(text, newline=""), rest)
                    yield from self._slow_blocks(rows_of(lines, self._delimiter, self._path, line), positions)
                    return
                if len(block):
                    yield block
                line += int(np.count_nonzero(np.frombuffer(data, np.uint8) == ord("\n")))

    def _is_data(self, cells: list[str]) -> bool:
        return bool(cells) and cells != self._names and not (self._layout.comments and cells[0].startswith("#"))

    def _slow_blocks(self, rows: Iterator[Row], positions: Sequence[int]) -> Iterator[pd.DataFrame]:
        rows = (row for row in rows if self._is_data(row.cells))
        while some := list(itertools.islice(rows, _SLOW_BLOCK_ROWS)):
            cells = {at: [row.cell(at) or None for row in some] for at in positions}
            block = pd.DataFrame(cells, [row.line for row in some], dtype=object)
            yield _with_faults(block, np.array([len(row.cells) > self._width for row in some]))

    def _quick_block(
        self, data: bytes, line: int, positions: Sequence[int], numeric: Collection[int]
    ) -> pd.DataFrame | None:
        """None unless each line is one row."""
        codes = np.frombuffer(data, np.uint8)
        ends = np.flatnonzero(codes == ord("\n"))
        starts = np.append(0, ends[:-1] + 1)
        if (doubtful := self._doubtful_lines(codes, starts, ends)) is None:
            return None
        kept, wide = np.ones(len(ends), bool), np.zeros(len(ends), bool)
        for at in doubtful.tolist():
            rows = rows_of([data[starts[at] : ends[at]].decode()], self._delimiter, self._path)
            cells = next(rows, Row(0, [])).cells
            kept[at], wide[at] = self._is_data(cells), len(cells) > self._width
        if not kept.all():
            data = codes[np.repeat(kept, ends - starts + 1)].tobytes()
        # Under a header of column numbers, rows of any width fit.
        numbered = self._delimiter.join(map(str, range(self._width))).encode() + b"\n"
        try:
            block = pd.read_csv(
                io.BytesIO(numbered + data),
                sep=self._delimiter,
                usecols=list(positions) or [0],
                index_col=False,
                dtype={str(at): str for at in positions if at not in numeric},
                keep_default_na=False,
                na_values=[""],
                skipinitialspace=True,
                low_memory=False,
            )
        except (pd.errors.ParserError, OverflowError):
            return None
        if len(block) != kept.sum():
            return None
        block = block.rename(columns=int).set_axis(line + np.flatnonzero(kept))
        return _with_faults(block, wide[kept])

    def _doubtful_lines(self, codes: Array, starts: Array, ends: Array) -> Array | None:
        """Those that may be empty, too wide, a comment or the header. None if a quote stays open at a line's end."""
        quotes, is_mark = np.flatnonzero(codes == ord('"')), codes == ord(self._delimiter)
        if len(quotes):
            if (np.searchsorted(quotes, ends) % 2).any():
                return None
            if np.isin(codes[quotes[::2] - 1], list(f'\n"{self._delimiter}'.encode())).all():
                marks = np.flatnonzero(is_mark)
                is_mark[marks[np.searchsorted(quotes, marks) % 2 == 1]] = False
        doubtful = np.add.reduceat(is_mark, starts, dtype=np.int32) >= self._width
        # A line whose first two letters are plain, and not the header's, is data.
        starts = starts + (codes[starts] == ord('"'))
        first, second = codes[starts], codes[np.minimum(starts + 1, ends)]
        heading = (str(self._names[0]).encode() + b"\0\0")[:2]
        doubtful |= (first == heading[0]) & ((second == heading[1]) | (not heading[1]))
        doubtful |= (first <= ord("#")) | (first == ord(self._delimiter)) | (first > 127)
        return np.flatnonzero(doubtful)


def _with_faults(block: pd.DataFrame, wide: Array) -> pd.DataFrame:
    return block.assign(**{FAULT: np.array(["", _TOO_WIDE], object)[wide.astype(int)]}) if wide.any() else block
