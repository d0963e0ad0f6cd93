"""Opening any table that a user brings. A file's content tells its format, whatever its name."""

import os
from pathlib import Path

import pandas as pd

from ...base.encoding import KnownWords
from ...base.progress import log
from ...errors import InputError
from ..roles import Layout, NamedColumns, check_named, checked_columns, shown
from .files import file_tables
from .frames import frame_table, index_as_columns
from .table import FAULT, Record, Table, Wanted

__all__ = ["FAULT", "Record", "Table", "index_as_columns", "open_table", "open_tables"]


def open_table(
    source: object, layout: Layout, known_words: KnownWords | None = None, columns: NamedColumns | None = None
) -> Table:
    """The first of `open_tables`."""
    (name, table), *others = open_tables(source, layout, known_words, columns).items()
    if others:
        log.warning("Note: %s holds %d such tables. Only the first, %r, is read.", source, 1 + len(others), name)
    return table


def open_tables(
    source: object, layout: Layout, known_words: KnownWords | None = None, columns: NamedColumns | None = None
) -> dict[str, Table]:
    """Those sheets or layers of a file or frame that fit the layout, by name. There is at least one.

    `columns` is the user's own naming of columns. Without `known_words`, text that is not Unicode is read as Latin-1.
    A frame's index is not looked at; see `index_as_columns`.
    """
    named = checked_columns(columns)
    if isinstance(source, pd.DataFrame):
        wanted = Wanted("the frame", layout, named, known_words)
        tables = {"": frame_table(source, wanted)}
    elif isinstance(source, str | os.PathLike) and "\0" not in str(source):
        wanted = Wanted(str(source), layout, named, known_words)
        tables = dict(file_tables(Path(os.path.expanduser(source)), wanted))
    else:
        raise InputError(f"Expected a DataFrame or the name of a file, not {type(source).__name__}.")
    fitting = {name: table for name, table in tables.items() if layout.suffice(table.columns)}
    names = next((table.names for table in (fitting or tables).values() if table.names), [])
    if names:
        check_named(wanted.source, names, layout, named)
    if fitting:
        return fitting
    subject = "The frame" if isinstance(source, pd.DataFrame) else wanted.source
    if not names:
        raise InputError(f"{subject} is empty: it has no header that names {layout.lack}")
    raise InputError(
        f"{subject} has no header that names {layout.lack} It has {shown(names)}. "
        "Name other columns with --column ROLE=HEADER, or columns= in Python."
    )
