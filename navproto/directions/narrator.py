"""Putting a city's manoeuvres into the words of phrases.toml. Types and modifiers are OSRM's."""

import functools
import re
import tomllib
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ..base.arrays import Array
from ..base.memo import Memo
from ..base.records import fields_of, first_bytes
from ..base.riding import Riding
from ..kernels.directions import layout as kinds
from ..kernels.directions.layout import SHARP, SQUARE, STRAIGHT, U_TURN
from ..kernels.directions.steps import STEP, WORDING
from .lanes import LaneSet, lanes_of_step
from .names import Sign, listed

# By kind: the step's type, and its phrase.
_STEPS = {
    kinds.SILENT: ("notification", "new_name"),
    kinds.DEPART: ("depart", "depart"),
    kinds.ARRIVE: ("arrive", ""),
    kinds.NEW_NAME: ("new name", "new_name"),
    kinds.MERGE: ("merge", "merge"),
    kinds.BOARD: ("notification", "board"),
    kinds.LAND: ("notification", "land"),
    kinds.TURN_ABOARD: ("turn", "turn_aboard"),
    kinds.TURN_ASHORE: ("turn", "turn_ashore"),
    kinds.TURN: ("turn", "turn"),
    kinds.CONTINUE: ("continue", "stay"),
    kinds.JOG: ("turn", "jog"),
    kinds.FORK: ("fork", "fork"),
    kinds.KEEP_ON: ("fork", "keep_on"),
    kinds.ON_RAMP: ("on ramp", "on_ramp"),
    kinds.OFF_RAMP: ("off ramp", "off_ramp"),
    kinds.ROUNDABOUT: ("roundabout", "roundabout"),
    kinds.SMALL_ROUNDABOUT: ("roundabout", "roundabout"),
    kinds.TOUCH_ROUNDABOUT: ("exit roundabout", "roundabout"),
    kinds.LEAVE_ROUNDABOUT: ("exit roundabout", "leave_roundabout"),
}
_RIDING = {Riding.BUSY: "ride", Riding.PUSHING: "push", Riding.CARRYING: "carry"}
# From -SHARP up.
_MODIFIERS = ("sharp left", "left", "slight left", "straight", "slight right", "right", "sharp right", "uturn", None)
# A driver takes in no more of a sign than this.
_MOST_PLACES, _MOST_NUMBERS = 3, 2
_PHRASES_KEPT = 30_000
_WORDING = fields_of(np.dtype(STEP.descr[: len(WORDING)]), *WORDING)
# Stands for the road in a phrase.
_ROAD = "\0"
# Such as 7, 12a or 4 / 45, which nobody would take for a road.
is_bare_number = re.compile(r"\d[\d\s/;,.-]*[A-Za-z]?").fullmatch


@functools.cache
def _phrasebook() -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_name("phrases.toml").read_text("utf-8"))


def modifier_name(modifier: int) -> str | None:
    return _MODIFIERS[modifier + SHARP]


def wording_keys(steps: Array) -> list[bytes]:
    """For each STEP, the bytes of its WORDING, which are a quicker key than the numbers."""
    return first_bytes(steps, _WORDING.size)


def wording_of(key: bytes) -> tuple[int, ...]:
    return _WORDING.unpack(key)


class _StepFields:
    """The dictionaries of a class's instances, and their copies, share one table of keys. So they are quick to copy."""

    def __init__(self) -> None:
        self.instruction = self.type = self.modifier = self.name = self.ref = self.exit = self.exit_ref = None
        self.toward = self.lanes = self.distance_m = self.duration_s = self.location = self.geometry_index = None


class Narrator:
    """`streets` are as in `Roads`, `signs` and `lanes` as in `Guide`, and `phrases` as in `Manner`."""

    def __init__(
        self, streets: list[list[str]], signs: list[Sign], lanes: list[LaneSet], lang: str, phrases: str
    ) -> None:
        self.lanes, self.lang = lanes, lang
        self._streets, self._signs, self._words = streets, signs, _phrasebook()[lang]
        self._steps = self._words["steps"] | (self._words[phrases] if phrases else {})
        self._known = Memo[bytes, dict[str, Any]](lambda key: self.step(*wording_of(key)), _PHRASES_KEPT)
        self._form = functools.lru_cache(_PHRASES_KEPT)(self._blank_form)
        self._names = functools.lru_cache(_PHRASES_KEPT)(self._names_of)

    def steps(self, records: Array) -> list[dict[str, Any]]:
        """The `step` of each STEP. They are kept for later trips, so the caller must not change them."""
        return list(map(self._known.__getitem__, wording_keys(records)))

    def step(
        self, kind: int, modifier: int, count: int, road: int, exit_sign: int, toward_sign: int, lanes: int
    ) -> dict[str, Any]:
        """The fields of a step that its WORDING in the kernel settles."""
        if exit_sign < 0:
            step = self.step(kind, modifier, count, road, 0, toward_sign, lanes)
            phrase = self._words["riding"][_RIDING[Riding(-exit_sign)]][kind != kinds.SILENT]
            return step | {"instruction": phrase.format(step=step["instruction"])}
        named, name, ref = self._names(road)
        if toward_sign and kind in (kinds.OFF_RAMP, kinds.ON_RAMP):
            named = ""  # the sign says more than the name of whatever road the ramp runs into
        blank, before, after = self._form(kind, modifier, count, self._signs[exit_sign][0], bool(named))
        step = blank.copy()
        step["instruction"], step["name"], step["ref"] = before + named + after, name, ref
        if lanes:
            step["lanes"] = lanes_of_step(self.lanes[lanes], kind, modifier, count)
        if toward_sign:
            places, numbers = self.sign(toward_sign)
            step["toward"] = ", ".join(places + numbers)
            unsaid = [self._worded(number) for number in numbers if number not in named]
            if signed := places[:_MOST_PLACES] + unsaid[:_MOST_NUMBERS]:
                step["instruction"] = self._words["toward"].format(step=step["instruction"], places=self._list(signed))
        elif kind == kinds.FORK and not named:
            step["instruction"] = self._words["toward_destination"].format(step=step["instruction"])
        return step

    def _names_of(self, road: int) -> tuple[str, str, str | None]:
        """What a sentence calls it, and a step's `name` and `ref`."""
        ref, name = self._ref_and_name(road // 2)
        return self._road(name, ref, by_number=road % 2 == 1), name or ref.replace(";", " / "), ref or None

    def _blank_form(
        self, kind: int, modifier: int, count: int, number: str, has_road: bool
    ) -> tuple[dict[str, Any], str, str]:
        """A step with no road filled in, and the words before and after its road."""
        text = "" if kind == kinds.ARRIVE else self._instruction(kind, modifier, count, _ROAD * has_road, number)
        before, _, after = text.partition(_ROAD)
        step = vars(_StepFields()).copy()
        step["type"], step["modifier"], step["exit_ref"] = _STEPS[kind][0], modifier_name(modifier), number or None
        step["exit"] = count if _STEPS[kind][1] == "roundabout" and count else None
        return step, before, after

    def sign(self, sign: int) -> tuple[list[str], list[str]]:
        """Its places and its numbers of roads. A negated street stands for a sign that names only that street."""
        if not sign:
            return [], []
        if sign < 0:
            ref, name = self._ref_and_name(-sign)
            return [self._road(name, ref, by_number=False)], []
        places, numbers = map(listed, self._signs[sign][1:])
        return places, [number for number in numbers if number not in places]

    def arriving(self, step: dict[str, Any], place: str) -> dict[str, Any]:
        """A leg's last `step`, with its instruction."""
        step, words, side = step.copy(), self._words, step["modifier"]
        phrase = words["arrive_on_side" if side else "arrive"]
        step["instruction"] = phrase.format(place=place, side=words["sides"][2 if side == "right" else 0])
        return step

    def summary(self, roads: Sequence[str]) -> str:
        phrase: str = self._words["summary"]
        return phrase.format(roads=self._list(roads) if roads else self._words["unnamed_roads"])

    def title(self, road: str, streets: Iterable[int]) -> str:
        """For a summary. A bare number gives way to the name of the first of these streets that bears it, if any."""
        if not is_bare_number(road):
            return road
        names = (name for ref, name in map(self._ref_and_name, streets) if name and road in listed(ref))
        return self._worded(next(names, road))

    def _instruction(self, kind: int, modifier: int, count: int, road: str, number: str) -> str:
        words = self._words
        turn = modifier if abs(modifier) <= SHARP else STRAIGHT
        side = (turn > 0) - (turn < 0)
        phrase: str = self._steps[_phrase_for(kind, modifier, count, number)][bool(road)]
        text = phrase.format(
            road=road,
            number=number.replace(";", "/"),
            turn=words["turns"][SHARP + turn],
            side=words["sides"][1 + side],
            other_side=words["sides"][1 - side],
            compass=words["compass"][count % 8],
            nth=words["ordinals"].get(str(count)) or words["ordinal"].format(count=count),
        )
        return text[0].upper() + text[1:] if phrase.startswith(("{turn}", "{side}")) else text

    def _list(self, items: Sequence[str]) -> str:
        phrase: str = self._words["last_of_list"]
        return items[0] if len(items) == 1 else phrase.format(others=", ".join(items[:-1]), last=items[-1])

    def _ref_and_name(self, street: int) -> tuple[str, str]:
        ref, *names = self._streets[street]
        return ref, names[0] if names else ""

    def _worded(self, road: str) -> str:
        phrase: str = self._words["numbered_road"]
        return phrase.format(number=road) if is_bare_number(road) else road

    def _road(self, name: str, ref: str, *, by_number: bool) -> str:
        """A motorway is "I 5 (Eastbank Freeway)", and a street "High Street (A40)"."""
        numbers = ref and " / ".join(listed(ref))
        if not name or not numbers or numbers in name:
            return self._worded(name or numbers)
        return f"{numbers} ({name})" if by_number else f"{name} ({numbers})"


def _phrase_for(kind: int, modifier: int, count: int, number: str) -> str:
    phrase = "numbered_exit" if number else _STEPS[kind][1]
    if modifier == U_TURN:
        return "u_turn"
    if modifier == STRAIGHT and kind in (kinds.TURN, kinds.CONTINUE):
        return "straight"
    if modifier == STRAIGHT and kind in (kinds.ON_RAMP, kinds.OFF_RAMP):
        return f"{phrase}_ahead"
    if kind == kinds.NEW_NAME and abs(modifier) >= SQUARE:
        return "bend"
    return "enter_roundabout" if kind == kinds.ROUNDABOUT and not count else phrase
