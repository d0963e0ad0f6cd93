"""Tables of wanted tags. One table both filters a file and becomes a query, so that the two cannot drift apart."""

from collections.abc import Callable, Collection, Iterable, Mapping

from .extract import Tags

# An element matches if it has every key, each with one of the values listed for it.
Selector = Mapping[str, Collection[str]]
# In place of the values: whatever value.
ANY: tuple[str, ...] = ()


def matches(selector: Selector, tags: Tags) -> bool:
    return all(key in tags and (not values or tags[key] in values) for key, values in selector.items())


def matcher(selectors: Iterable[Selector]) -> Callable[[Tags], bool]:
    """A test of whether tags match any of the selectors. It is quick for the many that match none."""
    by_key: dict[str, list[Selector]] = {}
    for selector in selectors:
        by_key.setdefault(next(iter(selector)), []).append(selector)
    keys = by_key.keys()
    return lambda tags: any(matches(selector, tags) for key in keys & tags.keys() for selector in by_key[key])
