"""Overpass QL that selects by tags. Each statement makes the server read a region's tags, so there are few."""

from collections.abc import Iterable, Sequence

from ...osm.selectors import Selector

# A key, and its values: none for any value.
_Tag = tuple[str, tuple[str, ...]]


def tag_filter(selector: Selector) -> str:
    return "".join(f'["{key}"~"{_one_of(values)}"]' if values else f'["{key}"]' for key, values in selector.items())


def select(source: str, selectors: Iterable[Selector], into: str, region: str = "") -> str:
    """Statements that put the matching elements, and perhaps a few more, into the set `into`.

    `source` is a type of element, alone or with a set, as in `way.roads`. A selector has one tag or two.
    First tags that go with the same second tags share a search, whose result is then filtered.
    """
    seconds_of: dict[_Tag, dict[_Tag | None, None]] = {}
    for selector in selectors:
        first, *rest = ((key, tuple(values)) for key, values in selector.items())
        seconds_of.setdefault(first, {})[rest[0] if rest else None] = None
    firsts_of: dict[tuple[_Tag, ...], list[_Tag]] = {}
    for first, seconds in seconds_of.items():
        firsts_of.setdefault(() if None in seconds else tuple(filter(None, seconds)), []).append(first)
    kind, shared, parts = source.partition(".")[0], "", _any_of(source, firsts_of.pop((), []), region)
    for number, (filters, firsts) in enumerate(firsts_of.items()):
        shared += f"({_any_of(source, firsts, region)})->.{into}{number};"
        parts += _any_of(f"{kind}.{into}{number}", filters, "")
    return f"{shared}({parts})->.{into};"


def _any_of(source: str, tags: Sequence[_Tag], region: str) -> str:
    """At most two statements: for the keys that may have any value, and for the others with any of their values."""
    statements = ""
    for group in ([tag for tag in tags if not tag[1]], [tag for tag in tags if tag[1]]):
        keys = list(dict.fromkeys(key for key, _ in group))
        values = list(dict.fromkeys(value for _, values in group for value in values))
        if len(keys) == 1:
            statements += f"{source}{tag_filter({keys[0]: values})}{region};"
        elif keys:
            statements += f'{source}[~"{_one_of(keys)}"~"{_one_of(values) if values else "."}"]{region};'
    return statements


def _one_of(words: Iterable[str]) -> str:
    return f"^({'|'.join(words)})$"
