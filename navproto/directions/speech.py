"""What is spoken on the way, and how far ahead of a manoeuvre."""

import functools
import tomllib
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from ..base.units import METRES_IN
from .description import Description

# A sentence is timed as if the car drove at least this fast, in m/s.
_SLOWEST = 6.0
# Two cues for one step are at least this many seconds apart.
PAUSE_S = 6.0
_UNSPOKEN = ("depart", "new name")


class Cues(NamedTuple):
    """The metres before a manoeuvre at which it is announced, by speed.

    It is first mentioned if the road to it is longer than `far_m`. Within `now_m` no distance is said, and the next
    manoeuvre is added if it follows within `joined_m`.
    """

    far_m: float
    early_m: float
    last_m: float
    now_m: float
    joined_m: float


def cues_at(speed: float, fix_gap_s: float = 1.0, scale: float = 1.0) -> Cues:
    """The last cue comes sooner where the next fix would be too late for it. `scale` is as in `Manner`."""
    speed = max(speed, _SLOWEST * scale)
    early_m = min(max(25 * speed, 150 * scale), 1500.0)
    last_m = min(max(5 * speed, 25 * scale + 1.5 * speed * fix_gap_s), 290.0)
    return Cues(max(3 * early_m, 800 * scale), early_m, last_m, 6 * speed + 15 * scale, max(8 * speed, 60 * scale))


def is_spoken(words: Mapping[str, Any]) -> bool:
    """Of a step, as `Narrator.step` has it. A new name asks nothing of the driver."""
    return words["type"] not in _UNSPOKEN


def joined_step(words: Sequence[Mapping[str, Any]], steps_m: Sequence[float], index: int, cues: Cues) -> int | None:
    """The step that follows one so closely that it is said with it. Leaving a roundabout goes without saying."""
    for later in range(index + 1, len(words) if words[index]["type"] != "arrive" else 0):
        if steps_m[later] - steps_m[index] > cues.joined_m:
            break
        if is_spoken(words[later]) and words[later]["type"] != "exit roundabout":
            return later
    return None


@functools.cache
def _phrasebook() -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))


class Speaker(NamedTuple):
    lang: str
    units: str
    scale: float = 1.0

    def phrase(self, name: str, **fields: str) -> str:
        text: str = _phrasebook()[self.lang][name].format(**fields)
        return text

    def announcement(self, steps: Sequence[Mapping[str, Any]], index: int, metres: float, then: int | None) -> str:
        """Of one of a route's steps, so many metres ahead or with 0 at hand; and `then` of another that follows it."""
        text = self._instruction(steps, index)
        if metres:
            text = self.phrase("ahead", distance=self.distance(metres), step=self._in_mid_sentence(text))
        elif steps[index]["type"] == "arrive":
            side = steps[index]["modifier"] or "ahead"
            text = self.phrase(f"{'destination' if index == len(steps) - 1 else 'stop'}_{side}")
        if then is not None:
            text = self.phrase("then", step=text, next=self._in_mid_sentence(self._instruction(steps, then)))
        return text

    def script(self, description: Description) -> list[list[tuple[float, str]]]:
        """By step: its sentences at the planned speeds, each with how many metres before the step it is due.

        This is for a client that speaks by itself. The follower times its own by the car's real speed.
        """
        words, steps_m = description.words, description.metres_to_steps()
        script: list[list[tuple[float, str]]] = [
            [(0.0, step["instruction"])] * (step["type"] == "depart") for step in words
        ]
        since_m = 0.0
        for index in (i for i, step in enumerate(words) if is_spoken(step)):
            before, road_m = description.steps[index - 1], steps_m[index] - since_m
            speed = float(before["metres"] / max(before["seconds"], 1.0))
            cues, since_m = cues_at(speed, scale=self.scale), steps_m[index]
            due_m = [road_m] * (road_m >= cues.far_m)
            due_m += [min(road_m, cues.early_m)] * (road_m >= cues.last_m + PAUSE_S * speed)
            script[index] = [(metres, self.announcement(words, index, metres, None)) for metres in due_m]
            then = joined_step(words, steps_m, index, cues)
            script[index].append((min(road_m, cues.last_m), self.announcement(words, index, 0.0, then)))
        return script

    def _instruction(self, steps: Sequence[Mapping[str, Any]], index: int) -> str:
        if steps[index]["type"] == "arrive":
            return self.phrase("arriving" if index == len(steps) - 1 else "arriving_at_stop")
        text: str = steps[index]["instruction"]
        return text

    def distance(self, metres: float) -> str:
        """Rounded as a person would."""
        small, large, most_small = ("ft", "mi", 1050) if self.units == "mi" else ("m", "km", 950)
        if (number := metres / METRES_IN[small]) < most_small:
            grain = 10 if number < 95 else 50 if number < 475 else 100
            return self.amount(small, max(round(number / grain), 1) * grain)
        number = metres / METRES_IN[large]
        return self.amount(large, round(number, 1) if number < 2.95 else round(number))

    def amount(self, unit: str, number: float) -> str:
        words = _phrasebook()[self.lang]
        text: str = words[unit][number != 1].format(n=f"{number:g}".replace(".", words["decimal_mark"]))
        return text

    def _in_mid_sentence(self, text: str) -> str:
        """In a language that has capitals, no instruction begins with a name or a noun."""
        return text[:1].lower() + text[1:] if _phrasebook()[self.lang]["has_capitals"] else text
