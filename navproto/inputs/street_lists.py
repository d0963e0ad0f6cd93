"""A list of street names, in any format that tables come in."""

from pathlib import Path

from ..base.encoding import KnownWords
from .cells import as_text
from .formats import open_table
from .roles import Layout, folded
from .synonyms import SYNONYMS
from .text_tables import read_rows
from .traces.columns import TRACES

_NAMES = ("name", "names")
_STREETS = (*SYNONYMS["street"], "streets", "streetnames", "roads", "roadname", *_NAMES, "familiar")
# The roles of fixes are sought too, so that a table of fixes can be told from a list.
_LIST = Layout(
    {"street": _STREETS, **TRACES.spellings},
    lambda columns: "street" in columns or TRACES.suffice(columns),
    "its streets. List a street a line, or give a saved GeoJSON or GPX route.",
    watched=(),
    headless=lambda rows: (TRACES.headless and TRACES.headless(rows)) or (0, {"street": 0}),
    comments=True,
)


def listed_streets(path: Path, known_words: KnownWords) -> list[str] | None:
    """The column that a header names, or else every cell but for house numbers and the like.

    None if the file holds traces. A list of streets may have coordinates too, but no times.
    """
    table = open_table(path, _LIST, known_words)
    columns = table.columns
    if "street" not in columns:
        return None
    if not any(table.names):
        if table.frame is None:
            rows = [row.cells for row in read_rows(path, known_words) if not row.cells[0].startswith("#")]
        else:
            rows = [[str(cell) for cell in record.cells if cell is not None] for record in table.records()]
        return [cell for row in rows for cell in row if cell and not cell.isdecimal()]
    is_named_line = "geometry" in columns and folded(table.names[columns["street"]]) in _NAMES
    if is_named_line or (TRACES.suffice(columns) and ("time" in columns or "date" in columns)):
        return None
    for role in columns.keys() - {"street"}:
        del columns[role]
    table.report()
    return [name for block in table.blocks() for name in as_text(block["street"]) if name]
