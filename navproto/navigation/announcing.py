"""When to speak of which step."""

from ..directions.route import description_of
from ..directions.speech import PAUSE_S, Speaker, cues_at, joined_step
from .state import Spoken, State

# A slow car has passed a junction only once it is this far beyond it, since it may be waiting there.
_WAITING_SPEED, _WAITING_M = 3.0, 10.0
# So far short of a step that seemed passed, the car has not passed it after all.
_NOT_PASSED_M = 40.0
_FAR, _EARLY, _LAST = 1, 2, 3


def next_step(state: State, scale: float) -> Spoken:
    """With the step that comes next. The arrival at a stop is passed only once the stop is reached."""
    course, spoken, route_m = state.course, state.spoken, state.place[2]
    words, step = description_of(course.route).words, spoken.step
    passed_m = route_m - scale * _WAITING_M * (state.receiver.speed < _WAITING_SPEED)
    if state.reached:
        passed_m = max(passed_m, course.ends_m[state.reached - 1] + 1e-3)
    while step + 1 < len(course.spoken) and course.steps_m[course.spoken[step]] < passed_m:
        step += 1
    while step and course.steps_m[before := course.spoken[step - 1]] > route_m + _NOT_PASSED_M:
        if words[before]["type"] == "arrive":
            break
        step -= 1
    return spoken if step == spoken.step else spoken._replace(step=step, cues=0)


def announce(state: State, speaker: Speaker, *, is_busy: bool) -> tuple[Spoken, str | None]:
    """The sentence that is due for the next step. While something else is said, one that can wait is left out."""
    course, spoken, receiver = state.course, state.spoken, state.receiver
    words, step = description_of(course.route).words, course.spoken[spoken.step]
    metres, cues = course.steps_m[step] - state.place[2], cues_at(receiver.speed, receiver.gap_s, speaker.scale)
    due = _LAST if metres <= cues.last_m else _EARLY if metres <= cues.early_m else _FAR
    if due <= spoken.cues:
        return spoken, None
    spoken = spoken._replace(cues=due)
    if due == _FAR and (is_busy or metres < cues.far_m or words[step]["type"] == "arrive"):
        return spoken, None
    if due == _EARLY and metres < cues.last_m + PAUSE_S * receiver.speed:
        return spoken, None

    then = joined_step(words, course.steps_m, step, cues) if due == _LAST else None
    return spoken, speaker.announcement(words, step, metres if metres > cues.now_m else 0.0, then)


def setting_off(state: State) -> str | None:
    """The instruction that begins the leg after the stops reached, if the car is still about there."""
    course = state.course
    start_m = course.ends_m[state.reached - 1] if state.reached else 0.0
    starts = [words for words in description_of(course.route).words if words["type"] == "depart"]
    return starts[state.reached]["instruction"] if state.place[2] < start_m + _NOT_PASSED_M else None
