"""Reading turn restriction relations."""

from typing import NamedTuple

from .extract import Relation
from .profile import CAR_KEYS, values_of

_VEHICLES = CAR_KEYS[:-1]


class Restriction(NamedTuple):
    """`kind` is the tag's value, such as no_left_turn. A sound one has via ways or one via node."""

    kind: str
    from_ways: list[int]
    via_nodes: list[int]
    via_ways: list[int]
    to_ways: list[int]


def read_restriction(relation: Relation) -> Restriction | None:
    """None if the relation does not bind cars."""
    tags = relation.tags
    vehicle = tags.get("type", "").partition(":")[2]
    if (vehicle and vehicle not in _VEHICLES) or set(values_of(tags.get("except", ""))) & set(_VEHICLES):
        return None
    keys = [*(f"restriction:{vehicle}" for vehicle in _VEHICLES), "restriction"]
    kind = next((tags[key] for key in keys if key in tags), None)
    if kind is None and any(key.startswith("restriction:") for key in tags):
        return None

    def members(member_type: str, role: str) -> list[int]:
        return [ref for found_type, ref, found in relation.members if (found_type, found) == (member_type, role)]

    return Restriction(
        (kind or "").strip().lower(), members("w", "from"), members("n", "via"), members("w", "via"), members("w", "to")
    )
