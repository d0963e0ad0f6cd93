"""What navigation apps show and speak: the banner and voice instructions that Mapbox added to OSRM's steps.

Both belong to the step that is being driven, and are about the manoeuvre at its end.
"""

import bisect
from collections.abc import Sequence
from typing import Any
from xml.sax.saxutils import escape

from ...directions.description import Description
from ...directions.lanes import Lane
from ...directions.speech import Speaker

Json = dict[str, Any]

# An app speaks only the last sentence that is due, so those this close together are said as one.
_TOGETHER_M = 10.0


def banners(route: Description, angles: Sequence[int], side: str) -> list[list[Json]]:
    """By step. Each manoeuvre turns by one of the `angles`, and `side` is the one that traffic drives on."""
    metres = route.steps["metres"].round(2).tolist()
    return [
        []
        if words["type"] == "arrive"
        else [{"distanceAlongGeometry": metres[i]} | _banner(route.words[i + 1], angles[i + 1], side)]
        for i, words in enumerate(route.words)
    ]


def _banner(words: Json, angle: int, side: str) -> Json:
    title = (
        words["instruction"] if words["type"] == "arrive" else words["name"] or words["toward"] or words["instruction"]
    )
    manoeuvre = {"type": words["type"], "modifier": words["modifier"] or "straight", "driving_side": side}
    if words["exit"]:  # how far round the roundabout it is
        manoeuvre["degrees"] = 180 + angle if side == "left" else 180 - angle
    banner = {"primary": _text(title) | manoeuvre}
    if words["exit_ref"]:
        banner["primary"]["components"].insert(0, {"type": "exit-number", "text": words["exit_ref"]})
    if words["toward"] and words["toward"] != title:
        banner["secondary"] = _text(words["toward"]) | manoeuvre
    if words["lanes"]:
        banner["sub"] = {"text": "", "components": [_lane(lane, manoeuvre["modifier"]) for lane in words["lanes"]]}
    return banner


def _text(text: str) -> Json:
    return {"text": text, "components": [{"type": "text", "text": text}]}


def _lane(lane: Lane, modifier: str) -> Json:
    """Apps have no picture for a lane with no arrow, so it gets that of the way that it leads."""
    arrows = [(modifier if lane["valid"] else "straight") if one == "none" else one for one in lane["indications"]]
    component = {"type": "lane", "text": "", "directions": arrows, "active": lane["valid"]}
    if lane["valid"]:
        to_that_side = (arrow for arrow in arrows if arrow.split()[-1] == modifier.split()[-1])
        component["active_direction"] = modifier if modifier in arrows else next(to_that_side, arrows[0])
    return component


def voices(route: Description, speaker: Speaker) -> list[list[Json]]:
    """By step."""
    words, steps_m = route.words, route.metres_to_steps()
    due: list[list[tuple[float, list[str]]]] = [[] for _ in words]
    depart = 0
    for index, cues in enumerate(speaker.script(route)):
        depart = index if words[index]["type"] == "depart" else depart
        for before_m, sentence in cues:
            at_m = max(steps_m[index] - before_m, steps_m[depart])
            driven = max(bisect.bisect_right(steps_m, at_m + 0.01, depart, index) - 1, depart)
            left_m = min(steps_m[driven + 1] - at_m, route.steps["metres"].item(driven))
            if due[driven] and due[driven][-1][0] - left_m < _TOGETHER_M:
                due[driven][-1][1].append(sentence)
            else:
                due[driven].append((left_m, [sentence]))
    return [[_voice(left_m, sentences) for left_m, sentences in cues] for cues in due]


def _voice(left_m: float, sentences: list[str]) -> Json:
    text = " ".join(f"{sentence}." for sentence in sentences)
    return {
        "distanceAlongGeometry": round(left_m, 2),
        "announcement": text,
        "ssmlAnnouncement": f"<speak>{escape(text)}</speak>",
    }
