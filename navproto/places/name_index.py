"""Which entities a typed name could mean, and at what penalty."""

import bisect
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any, NamedTuple

from .cjk import could_be_slip
from .names import Name, contradict, loosely, numbers_clash, roles_of, titles_in, unmatched
from .numerals import is_month
from .vocabulary import TYPE, vocabulary

# Penalties, in the order that ranks matches. docs/internals/places.md has the whole scale.
SECOND_NAME = 0.005
RESPELLED = 0.01
OTHER_ORDINAL = 0.2
MAYBE_A_HOUSE = 0.41
WORD_LEFT_OUT = 0.45
WORD_ADDED = 0.55
TYPO = 1.0
PART_OF_NAME = 1.3
COMPLETION = 3.0

_TWO_TYPOS_LETTERS = 11
_MOST_PARTIAL = 200


class Hit(NamedTuple):
    """`near` is set when the name is not quite the one typed."""

    entity: int
    penalty: float
    near: bool


class NameIndex:
    def __init__(self, names: list[list[Any]], is_street: Callable[[int], bool] = lambda _: False) -> None:
        self._names, self._is_street = names, is_street
        self._by_letters: dict[tuple[str, str], list[int]] = defaultdict(list)
        for i, (_, _, _, full, proper, numbers, *_) in enumerate(names):
            for letters in {full, proper.replace(" ", "")}:
                self._by_letters[letters, numbers].append(i)

    def _entry(self, i: int) -> tuple[int, float, Name]:
        entity, second, *name = self._names[i]
        return entity, SECOND_NAME * second, Name(*name)

    def _unmatched(self, typed: Name, name: Name, entity: int) -> tuple[list[str], list[str]]:
        """A word that maps leave out of streets' names is not extra, unless the map has another in its place."""
        extra, missing = unmatched(typed, name)
        if extra and typed.proper + typed.numbers and TYPE not in roles_of(missing) and self._is_street(entity):
            extra = [word for word in extra if vocabulary().implied.isdisjoint(word.split("|"))]
        return extra, missing

    def exact(self, typed: Name) -> Iterator[Hit]:
        """The same proper words and numbers, and common words that do not contradict."""
        lists = (self._by_letters.get((letters, typed.numbers), ()) for letters in (typed.full, typed.core))
        for i in sorted({i for found in lists for i in found}):
            entity, penalty, name = self._entry(i)
            if name.written == typed.written and name.ordinal == typed.ordinal:
                yield Hit(entity, penalty, False)
                continue
            if numbers_clash(typed, name):
                continue
            unsure = _may_be_house_number(typed, name)
            penalty += RESPELLED + (MAYBE_A_HOUSE if unsure else OTHER_ORDINAL * (name.ordinal != typed.ordinal))
            extra, missing = self._unmatched(typed, name, entity)
            if name.full == typed.full or (name.core == typed.core and not extra and not missing):
                yield Hit(entity, penalty, unsure)
            elif name.core == typed.core and (typed.core or typed.ordinal or (typed.numbers and typed.common)):
                if not extra:
                    yield Hit(entity, penalty + WORD_LEFT_OUT + RESPELLED * len(missing), True)
                elif not missing and typed.core and TYPE not in roles_of(extra) & roles_of(name.common.split()):
                    yield Hit(entity, penalty + WORD_ADDED, True)

    @cached_property
    def _by_length(self) -> dict[tuple[bool, str, int], tuple[list[str], list[int]]]:
        """By (is it the core, numbers, length): spellings for typos to be measured against, and their entries."""
        table: dict[tuple[bool, str, int], tuple[list[str], list[int]]] = defaultdict(lambda: ([], []))
        for i, (_, _, _, full, proper, numbers, *_) in enumerate(self._names):
            for is_core, letters in ((False, loosely(full)), (True, loosely(proper.replace(" ", "")))):
                spellings, entries = table[is_core, numbers, len(letters)]
                spellings.append(letters)
                entries.append(i)
        return dict(table)

    def misspelled(self, typed: Name) -> Iterator[Hit]:
        """One typo away, or two in a long name. Numbers must be equal."""
        from rapidfuzz import process
        from rapidfuzz.distance import OSA

        if len(typed.full) < 4 or len(typed.core) < 2:
            return
        most = 2 if len(typed.core) >= _TWO_TYPOS_LETTERS else 1
        for is_core, letters in ((False, loosely(typed.full)), (True, loosely(typed.core))):
            for length in range(len(letters) - most, len(letters) + most + 1):
                spellings, entries = self._by_length.get((is_core, typed.numbers, length), ([], []))
                for _, typos, at in process.extract(
                    letters, spellings, scorer=OSA.distance, score_cutoff=most, limit=20
                ):
                    entity, penalty, name = self._entry(entries[at])
                    extra, missing = self._unmatched(typed, name, entity)
                    if contradict(extra, missing) or (is_core and (extra or len(letters) < 4)):
                        continue
                    if numbers_clash(typed, name) or not could_be_slip(typed.full, name.full):
                        continue
                    penalty += TYPO * max(typos, 0.9) + WORD_LEFT_OUT * bool(is_core and missing)
                    yield Hit(entity, penalty, True)

    @cached_property
    def _by_word(self) -> dict[str, set[int]]:
        table = defaultdict(set)
        for i, (_, _, _, _, proper, _, common, *_) in enumerate(self._names):
            for word in proper.split() + titles_in(common):
                table[word].add(i)
        return dict(table)

    def containing(self, typed: Name) -> Iterator[Hit]:
        """Names with more words than were typed: Via Dante for Via Dante Alighieri. Initials are skipped."""
        words = [word for word in typed.proper.split() if len(word) > 1] or titles_in(typed.common)
        if len("".join(words)) < 4:
            return
        entries = set.intersection(*(self._by_word.get(word, set()) for word in words))
        for entity, penalty, name in map(self._entry, sorted(entries)[:_MOST_PARTIAL]):
            extra, missing = self._unmatched(typed, name, entity)
            if name.numbers == typed.numbers and not extra and not numbers_clash(typed, name):
                yield Hit(entity, penalty + PART_OF_NAME + RESPELLED * bool(missing), True)

    @cached_property
    def _in_order(self) -> list[tuple[str, int, int]]:
        """Each name from its start and from each of its proper words, with its length and entry."""
        starts: set[tuple[str, int, int]] = set()
        for i, (_, _, written, full, proper, numbers, *_) in enumerate(self._names):
            words = proper.split()
            tails = ("".join(words[at:]) for at in range(len(words)))
            starts.update((start, len(written), i) for start in (written, *tails))
            if not numbers:
                starts.add((full, len(written), i))
        return sorted(starts)

    def completing(self, typed: Name) -> Iterator[Hit]:
        """Names that go on from what was typed; those that start with it and short ones first."""
        for prefix in {typed.written} if typed.numbers else {typed.written, typed.full, typed.core} - {""}:
            first = bisect.bisect_left(self._in_order, (prefix,))
            for start, _, i in self._in_order[first : first + _MOST_PARTIAL]:
                if not start.startswith(prefix):
                    break
                entity, penalty, name = self._entry(i)
                from_start = name.written.startswith(typed.written) or name.full.startswith(typed.full)
                if from_start or not self._unmatched(typed, name, entity)[0]:
                    yield Hit(entity, penalty + COMPLETION + 0.1 * (not from_start) + len(name.full) / 1000, True)


def _may_be_house_number(typed: Name, mapped: Name) -> bool:
    """The 9 of "Rue du Pont 9" need not be the Neuf of Rue du Pont Neuf."""
    if not mapped.counted or typed.counted or typed.ordinal or not typed.core:
        return False
    at_an_end = typed.written[0].isdecimal() or typed.written[-1].isdecimal()
    return at_an_end and not any(map(is_month, typed.proper.split()))
