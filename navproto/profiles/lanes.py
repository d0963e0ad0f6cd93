"""Reading the arrows on a road's lanes."""

from ..osm.extract import Tags
from .access import Access, values_of
from .profile import Profile
from .way_access import best_access

# The lanes from left to right, each with its arrows as `turn:lanes` spells them.
Markings = tuple[tuple[str, ...], ...]

# The angle that each arrow stands for. Right is positive.
ARROW_DEGREES = {
    "sharp_left": -135, "left": -90, "slight_left": -35, "through": 0, "slight_right": 35, "right": 90,
    "sharp_right": 135,
}  # fmt: skip
_NO_TURNS = {"none", "merge_to_left", "merge_to_right"}
_KNOWN = {*ARROW_DEGREES, *_NO_TURNS, "reverse"}
_RESERVED_FOR = ("bus", "psv", "taxi", "hov", "bicycle")


def read_markings(profile: Profile, tags: Tags, direction: str, *, is_one_way: bool, keeps_left: bool) -> Markings:
    """Of the lanes that the profile may use. There are none where the tags are unclear, or show no arrow."""

    def value(key: str) -> str:
        # On a two-way road, a tag with no direction could be about either.
        return tags.get(key + direction) or (tags.get(key, "") if is_one_way else "")

    lanes = [
        tuple(dict.fromkeys(filter(None, values_of(lane)))) or ("none",) for lane in value("turn:lanes").split("|")
    ]
    others = [kind for kind in _RESERVED_FOR if kind not in profile.vehicles]
    stated = [text.split("|") for key in profile.access_keys if (text := value(f"{key}:lanes"))]
    reserved = [values_of(text, "|") for kind in others if (text := value(f"{kind}:lanes"))]
    reserved = [row for row in reserved if "designated" in row]
    if any(len(row) != len(lanes) for row in stated + reserved):
        return ()

    def is_open(lane: int) -> bool:
        said = [access for row in stated if (access := best_access(profile, row[lane])) is not None]
        return said[0] == Access.OPEN if said else all(row[lane] != "designated" for row in reserved)

    usable = [arrows for lane, arrows in enumerate(lanes) if is_open(lane)]
    # Bus lanes that are only counted lie at the kerb.
    counted = value("lanes:psv") or value("lanes:bus")
    if counted in ("1", "2") and not stated and not reserved and value("lanes") in ("", str(len(lanes))):
        usable = usable[int(counted) :] if keeps_left else usable[: -int(counted)]
    arrows = {arrow for lane in usable for arrow in lane}
    return tuple(usable) if arrows <= _KNOWN and arrows - _NO_TURNS else ()
