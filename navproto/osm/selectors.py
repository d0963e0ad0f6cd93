"""Tables of wanted tags. One table both filters a file and becomes a query, so that the two cannot drift apart."""

from collections.abc import Callable, Collection, Iterable, Mapping

from .extract import Tags

# An element matches if it has every key, each with one of the values listed for it.
Selector = Mapping[str, Collection[str]]
# In place of the values: whatever value.
ANY: tuple[str, ...] = ()


def matches(selector: Selector, tags: Tags) -> bool:
    for key, values in selector.items():  # noqa: SIM110 - it runs for every element, and `all` takes thrice as long
        if key not in tags or (values and tags[key] not in values):
            return False
    return True


def matcher(selectors: Iterable[Selector]) -> Callable[[Tags], bool]:
    """A test of whether tags match any of the selectors. It is quick for the many that match none."""
    by_key: dict[str, list[Selector]] = {}
    for selector in selectors:
        by_key.setdefault(next(iter(selector)), []).append(selector)

    def matches_any(tags: Tags) -> bool:
        for key in tags:
            if key in by_key:
                for selector in by_key[key]:
                    if matches(selector, tags):
                        return True
        return False

    return matches_any
