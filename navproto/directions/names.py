"""Which streets are the same road, whatever their spelling."""

import re

import numpy as np

from ..base.arrays import Array
from ..kernels.directions.layout import NAME
from ..network.roads import Roads
from ..places.tokens import tokenise
from ..places.vocabulary import DIRECTION, TITLE, TYPE, vocabulary

# An exit's number, the places, and the numbers of roads. The last two are lists with semicolons.
Sign = tuple[str, str, str]


def street_names(roads: Roads) -> tuple[Array, list[str]]:
    """A NAME for each street, and the texts that they index."""
    texts, text_ids, family_ids = [""], {"": 0}, {"": 0}

    def text_id(text: str, spelling: str = "") -> int:
        """Texts with one `spelling` are the same."""
        index = text_ids.get(text, text_ids.get(spelling or text, len(texts)))
        if index == len(texts):
            texts.append(text)
        text_ids.setdefault(spelling or text, index)
        return text_ids.setdefault(text, index)

    rows = []
    for street, (ref, *names) in enumerate(roads.streets):
        family = family_ids.setdefault(_family(names[0]) if names else "", len(family_ids))
        numbers = [text_id(number, re.sub(r"[\s-]", "", number)) for number in listed(ref)]
        rows.append((family, text_id(roads.street_name(street)), *[*numbers, 0, 0][:2]))
    return np.array(rows, NAME), texts


def listed(value: str) -> list[str]:
    """The items of a tag's value."""
    return [item for item in map(str.strip, value.split(";")) if item]


def _family(name: str) -> str:
    """The same for "N. Main St" and "Main Street", but not for "North Street" and "South Street"."""
    known = vocabulary()
    words = [_in_full(token.text, leading=i == 0) for i, token in enumerate(tokenise(name))]
    undirected = [word for word in words if known.role.get(word) != DIRECTION]
    if any(known.role.get(word) != TYPE for word in undirected):
        words = undirected
    joined = re.sub(r"str$", "strasse", "".join(words))
    return re.sub(r"(?<=[aou])e", "", joined) or name


def _in_full(word: str, *, leading: bool) -> str:
    """A leading "St" is a saint, and a later one a street."""
    known = vocabulary()
    meanings = known.meanings.get(word, [word])
    return next((meaning for meaning in meanings if leading and known.role.get(meaning) == TITLE), meanings[0])
