"""Writing an address in the order of its country."""

from .cjk import has_han, is_cjk

# ISO 3166 codes of the countries that write "35 Mill Lane".
_NUMBER_FIRST = (
    "AE AG AU BB BD BM BS BW BZ CA DZ FJ FR GB GF GG GH GI GP GU GY HK IE IM IN JE JM KE KH LK LU MA MC MQ MT MU MY "
    "NA NC NG NZ PF PH PK PR RE SA SG SN TH TN TT UG US VI VN ZA ZM ZW"
)


def house_label(street: str, number: str, country: str) -> str:
    if has_han(street):
        counted = country != "JP" and number[-1:].isdecimal()
        return street + number + ("号" if country == "CN" else "號") * counted
    number_first = country in _NUMBER_FIRST.split() and not is_cjk(street)
    return f"{number} {street}" if number_first else f"{street} {number}"


def with_town(name: str, town: str, district: str, *, is_address: bool) -> str:
    """East Asian addresses run from the large to the small."""
    if is_address and is_cjk(name) and is_cjk(town):
        parts = [part for part in (town, district) if part and part != name]
        return ("" if has_han(name) else " ").join([*parts, name])
    return f"{name}, {town}" if town and town != name else name
