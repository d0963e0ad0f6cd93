"""Which column of a traffic table is which."""

import re
from collections.abc import Collection
from typing import TYPE_CHECKING

from ...base.progress import log
from ...errors import InputError
from ..roles import DIRECTION, HOW_TO_NAME, TIME, Layout, find_roles, folded, kind_of
from ..synonyms import SYNONYMS

if TYPE_CHECKING:
    from ..formats import Table

DIRECTION_ROLES = ("direction", "is_forward", "is_backward", "heading")
_ROLES = ("from_node", "to_node", "way", "key", "speed", "speed_unit", "travel_time", "length", "unedited", "hour",
          "end_hour", "minute", "weekday", "date", *DIRECTION_ROLES)  # fmt: skip
# OSMnx writes these for every edge.
_GRAPH_ATTRIBUTES = ("bearing", "reversed")
_MOST_TITLES = 10
_WHEN = re.compile(r"day|hour|month", re.IGNORECASE)
_CLOCK = re.compile(r"'?(\d\d?([:h]\d\d| ?[ap]m)|0\d{3}$)", re.IGNORECASE)
_DATE = re.compile(r"\d{8}|\d+([-/.]) ?\d+\1 ?\d|[^\W\d]{3}.*\d{4}")


def _names_roads(columns: Collection[str]) -> bool:
    return "way" in columns or ("from_node" in columns and "to_node" in columns)


def _headless(rows: list[list[str]]) -> tuple[int, dict[str, int]] | None:
    """A table with no header begins at the first row that begins with a number."""
    for titles, row in enumerate(rows[: _MOST_TITLES + 1]):
        if re.fullmatch(r"[-+'\d.,\s]+(e[-+]?\d+)?", row[0], re.IGNORECASE):
            has_nodes = any(any(later[2:]) for later in rows[titles:])
            return titles, {"from_node": 0, "to_node": 1, "speed": 2} if has_nodes else {"way": 0, "speed": 1}
        if _names_roads(find_roles(row, SPEEDS, {})[0]):
            return None
    return None


SPEEDS = Layout(
    {role: SYNONYMS[role] for role in _ROLES} | {"time": (*SYNONYMS["slot"], *SYNONYMS["time"])},
    lambda columns: _names_roads(columns) and ("speed" in columns or "travel_time" in columns),
    "its roads and speeds: no rows of speeds, no way_id or from and to, or no column called speed or travel_time.",
    guesses={"direction": ("carriageway", "side", "orientation")},
    watched=(DIRECTION,),
    headless=_headless,
    comments=True,
    small_blocks=True,
)


def settle_roles(table: "Table") -> None:
    """Drops the roles that others make needless, and tells clock times from dates by a column's first cell."""
    columns, named = table.columns, table.wanted.named
    _drop_descriptions(table)
    directions = [role for role in DIRECTION_ROLES if role in columns]
    if "from_node" in columns and "to_node" in columns:
        needless = ["way", *DIRECTION_ROLES[1:]]
    else:
        needless = ["from_node", "to_node", "key", *directions[1:]]
    # Beside a speed, a length or a time counts only under a graph's own headers. Others merely describe the road.
    for role in ("length", "travel_time"):
        is_extra = role in columns and folded(table.names[columns[role]]) not in SYNONYMS[role]
        if is_extra and role not in named and (role == "length" or "speed" in columns):
            needless.append(role)

    first = _first_cells(table, ["time", "date", "weekday", "hour", "end_hour"])
    if _DATE.search(first["hour"]) and not _CLOCK.match(first["hour"]) and "time" not in columns:
        columns["time"], first["time"] = columns.pop("hour"), first["hour"]
    if _DATE.search(first["weekday"]) and "date" not in columns:
        columns["date"], first["date"] = columns.pop("weekday"), first["weekday"]
    if ":" in first["date"] and not first["date"].endswith(" 00:00:00") and "time" not in columns:
        columns["time"], first["time"] = columns.pop("date"), first["date"]
    is_clock = _CLOCK.match(first["time"]) or ("time" in named and not _DATE.search(first["time"]))
    if is_clock and "time" in columns and "hour" not in columns:
        columns["hour"] = columns.pop("time")
    if "hour" in columns or not _DATE.search(first["time"]):
        needless.append("time")
    if "weekday" in columns or not _DATE.search(first["date"]) or ("time" in columns and "time" not in needless):
        needless.append("date")
    if table.unit("hour") == "utc":
        if named.keys() & {"hour", "time"}:
            raise InputError(
                f"The hours in {table.source} are in UTC. Give them on the city's clock, or as time stamps."
            )
        del columns["hour"]  # With no date, the city's offset is not known. `unread_times` tells of it.
    if "hour" not in columns or _DATE.search(first["end_hour"]):
        needless += ["end_hour", "minute"]
    for role in needless:
        columns.pop(role, None)


def _drop_descriptions(table: "Table") -> None:
    """A column such as `bearing` or `side` may only describe a way. It counts if it tells two rows of one apart."""
    columns = table.columns
    if "way" not in columns or {"from_node", "to_node"} <= columns.keys():
        return
    for role in DIRECTION_ROLES:
        if role not in columns or role in table.wanted.named:
            continue
        header = table.names[columns[role]]
        if (role in table.guessed or folded(header) in _GRAPH_ATTRIBUTES) and not _varies_in_a_way(table, role):
            del columns[role]
            log.warning(
                "Warning: in %s, %r is not used, as no way has two values in it. If it limits a speed to one "
                "direction, give it the role %s: %s",
                table.source,
                header,
                role,
                HOW_TO_NAME,
            )


def _varies_in_a_way(table: "Table", role: str) -> bool:
    from ..cells import as_text

    first: dict[str, str] = {}
    for block in table.blocks(["way", role]):
        pairs = zip(as_text(block["way"]).tolist(), as_text(block[role]).tolist(), strict=True)
        if any(first.setdefault(way, cell) != cell for way, cell in pairs):
            return True
    return False


def unread_times(table: "Table") -> list[str]:
    """The headers that seem to say when a speed holds, but have no role."""
    unused = [str(name) for at, name in enumerate(table.names) if at not in table.columns.values()]
    words = {word for role in ("slot", "minute", "end_hour") for word in SYNONYMS[role]}
    return [name for name in unused if kind_of(name) == TIME or folded(name) in words or _WHEN.search(name)]


def _first_cells(table: "Table", roles: list[str]) -> dict[str, str]:
    """By role: the first cell that is not empty, or ""."""
    from ..cells import as_text

    first, sought = dict.fromkeys(roles, ""), [role for role in roles if role in table.columns]
    for block in table.blocks(sought) if sought else ():
        for role in sought:
            first[role] = first[role] or next(filter(None, as_text(block[role].dropna().head(100))), "")
        if all(first[role] for role in sought):
            break
    return first
