"""A city for cars that are given a size. There are two such networks, since weight decides which tags bind."""

from ..base.progress import log
from ..base.vehicle_size import NO_SIZE, Size
from ..osm.extract import Extract
from ..profiles.modes import PROFILES
from ..profiles.sized import with_size
from . import city_file, derived
from .built import Built, build, with_lessons
from .lessons import lessons_of

# By whether it is heavy: the name of a network, and a small size that it serves, on whose roads lessons are laid.
_NETWORKS = {False: ("light", NO_SIZE), True: ("heavy", Size(weight_t=3.6))}


def for_sizes(plain: Built, *, is_heavy: bool) -> Built:
    """The city with a `sizing`. It is built once, and has the places and lessons of the `plain` one."""
    name, size = _NETWORKS[is_heavy]

    def built_anew() -> Built:
        log.info("Building the network for %s vehicles of any size; later runs will reuse it.", name)
        profile, manifest = with_size(PROFILES[plain.mode], size), plain.manifest
        return build(_source(plain), manifest["origin"], manifest["source_format"], profile, plain.gazetteer)

    built = (
        built_anew() if plain.source else derived.kept_build(plain.manifest["id"], f"{plain.mode}-{name}", built_anew)
    )
    manifest = plain.manifest | {"notes": built.manifest["notes"]}
    built = built._replace(manifest=manifest, gazetteer=plain.gazetteer, scenery=plain.scenery, path=plain.path)
    if not plain.experience:
        return built
    return with_lessons(built, lessons_of(plain.network, plain.experience, plain.manifest.get("learned", {})))


def _source(plain: Built) -> Extract:
    if plain.source:
        return plain.source
    assert plain.path, "a city has a file or its source"
    with city_file.opened(plain.path) as file:
        derived.check_unchanged(file, plain)
        return file.source()
