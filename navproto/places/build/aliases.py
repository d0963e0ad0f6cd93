"""What a place is called besides its tagged names: codes, acronyms, and its name without its kind."""

import re
from collections.abc import Container, Iterator

from ...osm.extract import Tags
from ...osm.features import brands_in, names_in
from ..cjk import is_cjk
from ..kinds import kinds
from ..names import Name, read_name
from ..tokens import Token, squash, tokenise
from ..vocabulary import romanise, vocabulary

_CODE_KEYS = ("iata", "icao", "faa", "ref:crs", "railway:ref")
_ACRONYM = re.compile(r"(?<![^\W_])[A-ZÄÖÜ]{2,7}(?![^\W_])")
_LEAST_INITIALS = 3
_LONGEST_TOWN = 3


def all_names(tags: Tags) -> list[str]:
    """The main one first. A branch with no name goes by its brand."""
    names = names_in(tags) or brands_in(tags)[:1]
    if "branch" in tags and names:
        names.append(f"{names[0]} {tags['branch']}")
    for name in names[:]:
        for acronym in _ACRONYM.findall(name):
            rest = " ".join(name.replace(acronym, " ", 1).split()).strip("-–,:() ")
            if romanise(acronym) in _initials(rest):  # the name holds both its short and its long form
                names += [acronym, rest]
    keys = (*_CODE_KEYS, "ref") if "railway" in tags or "aeroway" in tags else _CODE_KEYS
    codes = (code.strip() for key in keys for code in tags.get(key, "").split(";"))
    return list(dict.fromkeys([*names, *(code for code in codes if len(code) > 2 and code.isalpha())]))


def guessed_acronyms(names: list[str], *, notable: bool) -> set[str]:
    """The words in capitals within the names, and for a notable place their initials too."""
    acronyms = {romanise(word) for name in names if not name.isupper() for word in _ACRONYM.findall(name)}
    if notable:
        acronyms |= {initials for name in names for initials in _initials(name) if len(initials) >= _LEAST_INITIALS}
    return acronyms


def _initials(name: str) -> set[str]:
    """With and without the small words."""
    words = [token.text for token in tokenise(name) if token.text.isascii() and token.text.isalpha()]
    small = vocabulary().links | vocabulary().conjunctions
    return {"".join(word[0] for word in words), "".join(word[0] for word in words if word not in small)}


def bare_names(names: list[str], kind_names: tuple[str, ...], towns: Container[str]) -> Iterator[Name]:
    """Of "Aachen West Station": "Aachen West" and, for the kinds that each town has, "West" too."""
    own = [kinds().by_name[name] for name in kind_names if name in kinds().by_name]
    for text in names:
        whole = tokenise(text)
        splits = kinds().split(whole)
        forms = [name for name, kind in splits if kind.name in kind_names or set(kind.or_else) & set(kind_names)]
        forms = [form for form in forms if form[0].text not in vocabulary().links] or forms
        plain = re.sub(r"\s*\([^()]*\)", "", text)
        if plain != text and own[0].main:
            forms.append(tokenise(plain))
        if own[0].main:
            forms += [rest for form in (whole, *forms) for rest in _without_town(form, towns)]
        for form in filter(None, forms):
            yield read_name(form)
            if not is_cjk(text) and not squash(form).isascii():
                yield read_name([token._replace(text=romanise(token.text)) for token in form])


def _without_town(tokens: list[Token], towns: Container[str]) -> Iterator[list[Token]]:
    for size in range(1, min(_LONGEST_TOWN, len(tokens) - 1) + 1):
        if squash(tokens[:size]) in towns:
            yield tokens[size:]
        if squash(tokens[-size:]) in towns and squash(tokens[:-size]) not in towns:  # not Milano of Milano-Bresso
            yield tokens[:-size]
