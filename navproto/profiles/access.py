"""The levels of access, and the tag values that give them."""

from enum import IntEnum


class Access(IntEnum):
    """Only an OPEN road carries through traffic. The three below it serve what no better road does."""

    CLOSED = 0
    PRIVATE = 1
    DESTINATION = 2
    SERVICE = 3
    OPEN = 4


DIRECTIONS = (":forward", ":backward")

# As a value, a kind of traffic shuts out every other kind.
_TRAFFIC = (
    "vehicle", "motor_vehicle", "motorcar", "agricultural", "forestry", "delivery", "goods", "hgv", "hazmat", "bus",
    "minibus", "psv", "taxi", "share_taxi", "school_bus", "tourist_bus", "coach", "tram", "hov", "emergency",
    "emergency_access", "emergency_vehicle", "police", "military", "official", "disabled", "foot", "bicycle", "horse",
    "moped", "mofa", "motorcycle", "atv", "snowmobile",
)  # fmt: skip
_VALUES = {
    Access.OPEN: ("yes", "permissive", "designated", "public"),
    Access.DESTINATION: ("destination", "customers", "customer", "visitors", "guests", "discouraged"),
    Access.PRIVATE: ("private", "residents", "employees", "staff", "members", "permit", "permit_holder", "license"),
    Access.CLOSED: ("no", "restricted", *_TRAFFIC),
}


def access_by_value(vehicles: tuple[str, ...]) -> dict[str, Access]:
    """What each known value of an access tag means for traffic of these kinds."""
    general = {value: access for access, values in _VALUES.items() for value in values}
    return general | dict.fromkeys(vehicles, Access.OPEN)


def values_of(text: str, separator: str = ";") -> list[str]:
    return [value.strip().lower() for value in text.split(separator)]
