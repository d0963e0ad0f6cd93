"""Everything that typed text could mean, each at its penalty."""

from collections.abc import Callable, Iterable, Iterator

from .categories import Categories
from .located import Located
from .name_index import TYPO, Hit, NameIndex
from .names import Name, read_name, read_names
from .place import Match
from .postcodes import Postcodes
from .readings import Context, Reading, mend_ordinals, readings
from .records import STREET
from .sites import CONVINCING, NAMESAKE, Sites
from .streets import Junctions, Lookup, crossings
from .surroundings import UNKNOWN_WORDS
from .tokens import Token, squash
from .versions import Version, versions
from .vocabulary import vocabulary

_GUESSED_ACRONYM = 0.35
_LONGEST_FILLER = 3


class Matcher:
    def __init__(self, sites: Sites, junctions_of: Junctions) -> None:
        self._sites, self._data, self._junctions_of = sites, sites.data, junctions_of
        self.index = NameIndex(sites.data.names, self._is_street)
        self._categories, self._postcodes = Categories(sites), Postcodes(sites)
        self._located = Located(sites, junctions_of, self._whole_name, self._exact_version)

    def matches(self, text: str) -> list[Match]:
        """Each step is looser than the last, and is taken only if nothing so far convinces."""
        forms = versions(text, self._data)
        if not forms:
            return []
        options = [reading for form in forms for reading in self._readings(form, is_main=form is forms[0])]
        matches = self._exact(forms, options)
        if _unconvincing(matches):
            matches += (match for form in forms if not form.around.unit_first for match in self._located.matches(form))
            matches += self._without_filler(forms[0])
        if _unconvincing(matches):
            matches += self._inexact(forms[0], options)
        return matches

    def completions(self, tokens: list[Token], count: int) -> Iterator[Match]:
        """Also after a house number, as in "221 Bak"."""
        starts = [("", tokens), (tokens[0].text, tokens[1:])] if tokens[0].is_number and tokens[1:] else [("", tokens)]
        for number, name_tokens in starts:
            reading = Reading(read_name(name_tokens), number, Context(), leads=True)
            hits = sorted(self.index.completing(reading.name), key=self._completion_order)
            for hit in hits[: 4 * count]:
                yield from self._sites.matches(hit, reading)

    def _is_street(self, entity: int) -> bool:
        return any(self._data.sites["sort"].item(site) == STREET for site in self._data.sites_of(entity)[:1])

    def _completion_order(self, hit: Hit) -> float:
        sites = self._data.sites_of(hit.entity)
        return hit.penalty - 0.01 * float(self._data.sites["importance"][sites.start : sites.stop].max(initial=0.0))

    def _readings(self, form: Version, *, is_main: bool) -> list[Reading]:
        """The text as it stands is believed only if all of it is understood."""
        options = readings(form.tokens, form.around, self._data.areas)
        may_ignore = is_main or form.around != Context() or not squash(form.tokens).isascii()
        return [reading for reading in options if may_ignore or not reading.context.unknown]

    def _exact_version(self, form: Version) -> list[Match]:
        return self._exact([form], self._readings(form, is_main=True))

    def _whole_name(self, form: Version) -> list[Match]:
        return self._by_name([Reading(name, "", form.around, True, form.tokens) for name in read_names(form.tokens)])

    def _exact(self, forms: list[Version], options: list[Reading]) -> list[Match]:
        tokens, around = forms[0]
        return [
            *self._by_name(options),
            *(match for form in forms for match in self._postcodes.matches(form)),
            *self._crossings(tokens, around, [self.index.exact]),
        ]

    def _by_name(self, options: list[Reading]) -> list[Match]:
        def by_kind(reading: Reading) -> Iterator[Match]:
            yield from self._categories.alone(reading)
            yield from self._categories.with_name(reading, [self._exact_or_acronym, self._bare_name])

        return self._look_up(options, self._exact_or_acronym, by_kind)

    def _inexact(self, form: Version, options: list[Reading]) -> list[Match]:
        index = self.index
        matches = list(self._crossings(*form, [index.exact, index.misspelled, index.containing]))
        if (mended := mend_ordinals(form.tokens)) != form.tokens:
            matches += self._look_up(list(readings(mended, form.around, self._data.areas)), self._mended_ordinal)
        options = [r for r in options if not (r.number and r.name.written in self._data.areas)]  # a town is no typo
        understood = [reading for reading in options if not reading.context.unknown]
        matches += self._look_up(understood, self._misspelled_or_partial, self._kind_misspelled)
        if all(match.penalty >= TYPO + UNKNOWN_WORDS for match in matches):  # else none of the others can win
            others = [reading for reading in options if reading.context.unknown]
            matches += self._look_up(others, self._misspelled_or_partial)
        return matches

    def _misspelled_or_partial(self, name: Name) -> Iterator[Hit]:
        yield from self.index.misspelled(name)
        yield from self.index.containing(name)

    def _kind_misspelled(self, reading: Reading) -> Iterator[Match]:
        if not reading.name.numbers:
            yield from self._categories.alone(reading, misspelled=True)
        yield from self._categories.with_name(reading, [self._misspelled_or_partial])

    def _without_filler(self, form: Version) -> list[Match]:
        """For "nearest pharmacy" and "the airport"."""
        tokens, fillers = form.tokens, vocabulary().nearest
        for size in range(min(_LONGEST_FILLER, len(tokens) - 1), 0, -1):
            for filler, rest in ((tokens[:size], tokens[size:]), (tokens[-size:], tokens[:-size])):
                if squash(filler) in fillers:
                    ignored = f"'{' '.join(token.text for token in filler)}' was ignored"
                    found = self._exact_version(form._replace(tokens=rest))
                    return [match if match.members else match.doubted(UNKNOWN_WORDS, ignored) for match in found]
        return []

    def _look_up(
        self, options: list[Reading], lookup: Lookup, by_kind: Callable[[Reading], Iterable[Match]] | None = None
    ) -> list[Match]:
        hits = {name: list(lookup(name)) for name in {reading.name for reading in options}}
        matches = []
        for reading in options:
            found = [match for hit in hits[reading.name] for match in self._sites.matches(hit, reading)]
            if by_kind and _may_name_a_kind(reading):
                found = [*self._categories.doubting_namesakes(found, reading), *by_kind(reading)]
            matches += _without_branches(found)
        return matches

    def _crossings(self, tokens: list[Token], around: Context, lookups: list[Lookup]) -> Iterator[Match]:
        for match, context in crossings(self._data, self._junctions_of, tokens, lookups):
            penalty, doubts = self._sites.surroundings.judge_point(
                around.plus(context), match.place.lat, match.place.lon
            )
            yield match.doubted(penalty, *doubts)

    def _exact_or_acronym(self, name: Name) -> Iterator[Hit]:
        yield from self.index.exact(name)
        if not name.common:
            yield from (Hit(entity, _GUESSED_ACRONYM, True) for entity in self._data.acronyms.get(name.written, ()))

    def _bare_name(self, name: Name) -> Iterator[Hit]:
        return self._categories.bare_names.exact(name)

    def _mended_ordinal(self, name: Name) -> Iterator[Hit]:
        return (Hit(hit.entity, hit.penalty + TYPO, True) for hit in self.index.exact(name) if name.ordinal)


def _unconvincing(matches: list[Match]) -> bool:
    return all(match.penalty >= CONVINCING for match in matches)


def _may_name_a_kind(reading: Reading) -> bool:
    return reading.leads and not reading.number


def _without_branches(matches: list[Match]) -> list[Match]:
    """A kind or brand stands for those of its places that are called no more than that."""
    for group in [match for match in matches if match.members]:
        members, as_good = set(group.members), group.penalty - NAMESAKE
        matches = [match for match in matches if match.site not in members or match.penalty < as_good]
    return matches
