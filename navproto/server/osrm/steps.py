"""Steps and geometries in the shape of OSRM's reply, as pieces of JSON text that orjson takes as they are."""

import functools
import io
from collections.abc import Iterator, Sequence
from itertools import repeat

import numpy as np
import orjson

from ...base.arrays import Array, offsets
from ...base.memo import Memo
from ...base.options import DEFAULT_MODE
from ...base.riding import Riding
from ...directions.comparison import Comparison
from ...directions.lanes import Lane, as_lanes
from ...directions.narrator import Narrator, wording_keys, wording_of
from ...directions.speech import Speaker
from ...directions.trip_directions import LegPart
from ...kernels.directions.json_text import GEOJSON, POLYLINE, POLYLINE6, write_lines
from ...kernels.directions.layout import ARRIVE, DEPART, JOG, turn_between
from ...kernels.directions.osrm_junctions import Junctions
from ...kernels.directions.osrm_text import write_steps
from ...kernels.directions.steps import WORDING
from ...kernels.settled import settled
from .detail import Detail, Guidance
from .guidance import Json, banners, voices
from .profiles import OSRM_PROFILES
from .step_records import past_silent_stops, roundabout_exits, with_roundabout_exits

_FORMS = {"geojson": GEOJSON, "polyline": POLYLINE, "polyline6": POLYLINE6}
_ROWS_KEPT, _TABLES_KEPT, _NARRATORS_KEPT = 30_000, 16, 8

_write_steps = settled(write_steps)


def geometries(line: Array, spans: Array, form: str) -> list[orjson.Fragment]:
    """One for each (first, last) span of rows. It has at least two points."""
    return _fragments(write_lines(line, spans, _FORMS[form]))


def osrm_steps(comparison: Comparison, legs: Sequence[Sequence[LegPart]], detail: Detail) -> list[orjson.Fragment]:
    """The steps of each leg. The legs are the whole trip in order, and pass the stops within them in silence."""
    directions, roads, guidance = comparison.directions, comparison.roads, detail.guidance
    steps, narrator = directions.steps, directions.narrator
    if any(len(leg) > 1 for leg in legs):
        steps = past_silent_stops(steps, legs)
    if guidance.roundabout_exits:
        steps = with_roundabout_exits(steps, directions)
    ends = steps["row"].searchsorted([parts[-1].rows.stop for parts in directions.parts]).tolist()
    side, keys = "left" if roads.region.drives_left else "right", wording_keys(steps)
    modes, is_last = _step_modes(steps, comparison), [False] * len(steps)
    by_mode = {mode: _rows(narrator, side, mode, is_last=False) for mode in set(modes)}
    rows = [by_mode[mode][key] for mode, key in zip(modes, keys, strict=True)]
    for last in (end - 1 for end in ends):
        is_last[last], rows[last] = True, _rows(narrator, side, modes[last], is_last=True)[keys[last]]
    if guidance.banners or guidance.voice:
        words = list(map(_words, repeat(narrator), is_last, map(wording_of, keys)))
        extras = _instructions(comparison, steps, words, ends, guidance, side)
        rows = [b"%b,%b\n" % (row[:-2], orjson.dumps(extra)[1:]) for row, extra in zip(rows, extras, strict=True)]
    junctions = Junctions(
        roads.head, roads.first_leaving, roads.leaving, comparison.guide.edges, *_lane_texts(narrator)
    )
    text = np.frombuffer(bytearray().join(rows), np.uint8)
    return _fragments(
        _write_steps(steps, directions.passages, directions.line, junctions, text, _FORMS[detail.geometries])
    )


def _step_modes(steps: Array, comparison: Comparison) -> list[str]:
    """A step with a negated Riding for its `exit_sign` is one at which a cyclist gets off or on."""
    options = comparison.terms.options
    usual = OSRM_PROFILES[options.mode if options else DEFAULT_MODE].step_mode
    modes = ["ferry" if on_ferry else usual for on_ferry in steps["on_ferry"].tolist()]
    if len(comparison.roads.riding):
        is_pushed = False
        for i, (kind, sign) in enumerate(zip(steps["kind"].tolist(), steps["exit_sign"].tolist(), strict=True)):
            if sign < 0 or kind == DEPART:
                is_pushed = -sign >= Riding.PUSHING
            if is_pushed and modes[i] == usual:
                modes[i] = "pushing bike"
    return modes


def _fragments(text: Array) -> list[orjson.Fragment]:
    """One for each row. `split` would take several times as long over their bytes."""
    return [orjson.Fragment(row[:-1]) for row in io.BytesIO(text.tobytes())]


def _instructions(
    comparison: Comparison, steps: Array, words: list[Json], ends: list[int], guidance: Guidance, side: str
) -> Iterator[Json]:
    """By step, the fields for navigation apps. Each route's steps stop at one of the `ends`."""
    directions = comparison.directions
    speaker = Speaker(comparison.terms.lang, guidance.units or comparison.units, comparison.roads.manner.scale)
    leaving = steps["after"].copy()
    for index, passage in roundabout_exits(steps, directions):
        leaving[index] = comparison.guide.edges["start"][directions.passages["edge"][passage]]
    angles = turn_between(steps["before"], leaving).tolist()
    for description, own in zip(comparison.descriptions, map(slice, [0, *ends], ends), strict=True):
        route, fields = description._replace(steps=steps[own], words=words[own]), {}
        if guidance.banners:
            fields["bannerInstructions"] = banners(route, angles[own], side)
        if guidance.voice:
            fields["voiceInstructions"] = voices(route, speaker)
        yield from (dict(zip(fields, values, strict=True)) for values in zip(*fields.values(), strict=True))


@functools.lru_cache(_NARRATORS_KEPT)
def _lane_texts(narrator: Narrator) -> tuple[Array, Array]:
    """As in `Junctions`."""
    texts = [_lanes_field(as_lanes(lanes)) for lanes in narrator.lanes]
    return np.frombuffer(bytearray().join(texts), np.uint8), offsets(np.array(list(map(len, texts))))


def _lanes_field(lanes: list[Lane] | None) -> bytes:
    return b',"lanes":' + orjson.dumps(lanes) if lanes else b""


def _words(narrator: Narrator, is_last: bool, wording: tuple[int, ...]) -> Json:
    """As `Narrator.step` has them, but for what a client would get wrong."""
    words, kind = narrator.step(*wording), wording[0]
    if kind == ARRIVE:  # its place is a bare pair of coordinates
        place, on_no_side = ("destination", "arrived") if is_last else ("stop", "arrived_at_stop")
        phrase = f"{place}_{words['modifier']}" if words["modifier"] else on_no_side
        return words | {"instruction": Speaker(narrator.lang, "km").phrase(phrase)}
    # A client words a step by its modifier alone, and a staggered crossing leads straight on.
    return words | {"modifier": "straight"} if kind == JOG else words


@functools.lru_cache(_TABLES_KEPT)
def _rows(narrator: Narrator, side: str, mode: str, *, is_last: bool) -> Memo[bytes, bytes]:
    """Each `_row` by its key."""
    return Memo(functools.partial(_row, narrator, side, mode, is_last), _ROWS_KEPT)


def _row(narrator: Narrator, side: str, mode: str, is_last: bool, key: bytes) -> bytes:
    """A step's words, as `write_steps` takes them."""
    wording = wording_of(key)
    words, sign = _words(narrator, is_last, wording), wording[WORDING.index("toward_sign")]
    manoeuvre = {name: words[name] for name in ("type", "modifier", "exit", "instruction") if words[name]}
    step = {"name": words["name"], "mode": mode, "driving_side": side}
    if words["ref"]:
        step["ref"] = words["ref"]
    if words["exit_ref"]:
        step["exits"] = words["exit_ref"]
    if sign:
        places, numbers = narrator.sign(sign)
        step["destinations"] = ": ".join(", ".join(part) for part in (numbers, places) if part)
    return b"%b\t,%b,%b\n" % (_lanes_field(words["lanes"]), orjson.dumps(manoeuvre)[1:], orjson.dumps(step)[1:])
