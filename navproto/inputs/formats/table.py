"""`Table`: one view of a user's table, whatever its format."""

import dataclasses
import functools
import itertools
from collections.abc import Callable, Collection, Iterator, Sequence
from typing import Any, NamedTuple

import pandas as pd

from ...base.encoding import KnownWords
from ...base.progress import log
from ...errors import InputError
from .. import roles
from ..cells import is_empty
from ..text_tables import Row

BLOCK_ROWS = 200_000
MOST_TITLE_ROWS = 40
_ROWS_SAMPLED = 200
# A block has this column only if some of its rows cannot be trusted. It says why, and is "" for the others.
FAULT = "fault"

# Takes the positions of the columns wanted, and of those that may be read as numbers. Its blocks have those
# positions as their columns, and are indexed by line or row number.
Reader = Callable[[Sequence[int], Collection[int]], Iterator[pd.DataFrame]]


class Record(NamedTuple):
    """`cells` are as many as the header's, and None where empty. `fault` says why they cannot be trusted."""

    where: str
    cells: list[Any]
    fault: str = ""

    def unreadable(self, error: InputError) -> str:
        return f"{self.where} cannot be read: {str(error).removesuffix('.')}."


class Header(NamedTuple):
    """`line` is the last before the rows. A table with no header has "" for every name."""

    line: int
    names: list[Any]
    columns: dict[str, int]
    guessed: set[str]


class Wanted(NamedTuple):
    """What a format is asked for. `source` names it in messages."""

    source: str
    layout: roles.Layout
    named: roles.NamedColumns
    known_words: KnownWords | None

    def header(self, names: Sequence[Any], line: int = 0) -> Header:
        return Header(line, list(names), *roles.find_roles(names, self.layout, self.named))

    def header_among(self, rows: Sequence[Row]) -> Header:
        """The first row that names enough roles. Failing that, the widest, which messages then quote."""
        for row in rows[: MOST_TITLE_ROWS - 1]:
            if self.layout.suffice((header := self.header(row.cells, row.line)).columns):
                return header
        if self.layout.comments:
            rows = [row for row in rows if not row.cells[0].startswith("#")]
        if rows and self.layout.headless and (found := self.layout.headless([row.cells for row in rows])):
            titles, columns = found
            width = max(*(row.width for row in rows[titles:]), *(at + 1 for at in columns.values()))
            return Header(rows[titles].line - 1, [""] * width, dict(columns), set())
        return Header(0, max((row.cells for row in rows), key=len, default=[]), {}, set())


@dataclasses.dataclass
class Table:
    """`columns` gives each role's position among `names`. A caller that learns more from the cells may change it, and
    `guessed`, before it calls `report`. The rows may be read any number of times.

    `counted_in` is "Line" or "Row". `time_zone` is set if the format fixes the clock of its times. `keeps` holds
    any temporary files that the rows are read from.
    """

    wanted: Wanted
    header: Header
    read: Reader
    whole: Callable[[], pd.DataFrame] | None = None
    counted_in: str = "Row"
    time_zone: str | None = None
    keeps: list[object] = dataclasses.field(default_factory=list)
    # Is told once of each loss in reading, such as the end of a recording that was cut off.
    note: Callable[[str], None] = dataclasses.field(
        default_factory=lambda: functools.partial(log.warning, "Warning: %s")
    )

    def __post_init__(self) -> None:
        self.source = self.wanted.source
        self.names, self.columns, self.guessed = self.header.names, self.header.columns, self.header.guessed

    @functools.cached_property
    def frame(self) -> pd.DataFrame | None:
        """All the rows with their types. None for a text file, which is never held whole."""
        return self.whole() if self.whole else None

    @functools.cached_property
    def sample(self) -> list[list[Any]]:
        """The cells of the first rows, for telling what a column holds."""
        return [record.cells for record in itertools.islice(self.records(), _ROWS_SAMPLED)]

    def unit(self, role: str) -> str:
        """The unit that the role's header states, such as "mph" or "utc", or ""."""
        return roles.split_unit(self.names[self.columns[role]])[1] if role in self.columns else ""

    def blocks(self, only: Collection[str] | None = None, *, numbers: Collection[str] = ()) -> Iterator[pd.DataFrame]:
        """Rows in bounded blocks, with a column for each role found, or `only` for those, and perhaps `FAULT`.

        The index is the line or row number. Cells are as they were saved, and geometry keeps its CRS. A text file gives
        text, but a role among `numbers` is numeric in any block where all its cells are, which is much quicker.
        """
        chosen = {role: at for role, at in self.columns.items() if only is None or role in only}
        as_text = {at for role, at in chosen.items() if role not in numbers}
        for block in self.read(sorted({*chosen.values()}), {*chosen.values()} - as_text):
            faults = {FAULT: block[FAULT]} if FAULT in block else {}
            yield pd.DataFrame({role: block[at] for role, at in chosen.items()} | faults, block.index, copy=False)

    def records(self) -> Iterator[Record]:
        """Row by row, with every column. The text of a file is trimmed."""
        width, is_text = len(self.names), self.whole is None
        for block in self.read(range(width), ()):
            for number, *row in block.itertuples(name=None):
                cells = [None if is_empty(cell) else cell for cell in row[:width]]
                if is_text:
                    cells = [cell.strip() if isinstance(cell, str) else cell for cell in cells]
                yield Record(f"{self.counted_in} {number}", cells, *row[width:])

    def report(self) -> None:
        """Tells the user what was understood. Call it once, when the roles are settled."""
        roles.report(self.source, self.names, self.columns, self.guessed, self.wanted.layout.watched)
