"""Which places are branches of one brand."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from ...osm.extract import Tags
from ...osm.features import brands_in, names_in
from ..kinds import kinds
from ..tokens import squash, tokenise

_LEAST_IN_CHAIN = 3
_LONGEST_BRAND = 4


def find_brands(places: Sequence[tuple[Tags, tuple[str, ...]]]) -> Iterator[tuple[list[str], list[int]]]:
    """From each place's tags and kinds: each brand's names, and the positions of its branches among the places."""
    names: dict[str, list[str]] = defaultdict(list)
    branches: dict[str, set[int]] = defaultdict(set)
    for brand, found in [*_tagged(places), *_chains(places)]:
        key = squash(tokenise(brand[0]))
        names[key] += brand
        branches[key].update(found)
    trades = {key: {places[i][1][:1] for i in found} for key, found in branches.items()}
    for i, (tags, kind_names) in enumerate(places):  # "Shell Westgate" is a branch though nobody tagged it so
        tokens = tokenise(tags.get("name", "")) if kind_names else []
        for size in range(1, min(_LONGEST_BRAND, len(tokens)) + 1):
            key = squash(tokens[:size])
            is_namesake = size == len(tokens) and "shop" in kind_names and "brand" not in tags
            if key in trades and (kind_names[:1] in trades[key] or is_namesake):
                branches[key].add(i)
    for key, found_set in branches.items():
        kind = kinds().by_word.get(key)
        # Subway is a brand, but Farmacia is not.
        if not kind or any("brand" in places[i][0] and kind.name not in places[i][1] for i in found_set):
            yield list(dict.fromkeys(names[key])), sorted(found_set)


def _tagged(places: Sequence[tuple[Tags, tuple[str, ...]]]) -> Iterator[tuple[list[str], list[int]]]:
    for i, (tags, _) in enumerate(places):
        if brands := brands_in(tags):
            several = [brand.strip() for brand in tags.get("brand", "").split(";")]
            if len(several) > 1:
                yield from (([brand], [i]) for brand in several if brand)
            else:  # a branch named just as its brand says what that is called in other languages
                yield [*brands, *(names_in(tags) if tags.get("name") == brands[0] else ())], [i]


def _chains(places: Sequence[tuple[Tags, tuple[str, ...]]]) -> Iterator[tuple[list[str], list[int]]]:
    """Shops of one trade that share a name or an operator, whether or not they have a brand tag."""
    alike: dict[tuple[str, str], dict[int, str]] = defaultdict(dict)
    for i, (tags, kind_names) in enumerate(places):
        if kind_names and ("shop" in kind_names or kinds().by_name[kind_names[0]].chain):
            operator = "" if "brand" in tags or "shop" in tags else tags.get("operator", "")
            for name in filter(None, (operator, tags.get("short_name"), tags.get("name"))):
                alike[squash(tokenise(name)), kind_names[0]][i] = name
    for bearers in alike.values():
        # A name that is not a place's whole name was given because it is a chain's.
        unnamed = [i for i in bearers if "name" not in places[i][0]]
        shortened = [i for i, name in bearers.items() if name == places[i][0].get("short_name")]
        if len(bearers) >= _LEAST_IN_CHAIN or unnamed or (shortened and len(bearers) > 1):
            yield [next(iter(bearers.values()))], list(bearers)
