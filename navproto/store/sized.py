"""A city for a vehicle of another size. Each class of size that the map tells apart has its own network."""

import contextlib
import zipfile

from ..base.progress import log
from ..errors import StoreError
from ..osm.extract import Extract
from ..osm.highways import streets_of
from ..profiles.profile import Profile
from ..profiles.sized import limits_in
from . import city_file, derived
from .archive import DAMAGE, read_manifest, write_manifest
from .built import BUILD, Built, build, with_lessons
from .lessons import lessons_of
from .writing import locked, new_archive

_NETWORKS_KEPT = 12
_PREFIX = "sized-"


def size_limits(usual: Built) -> list[tuple[str, str]]:
    """The `limits_in` a city's map. They are kept, so that a known class of size needs no reading of the source."""
    if usual.source:
        return limits_in(streets_of(usual.source))
    path = derived.folder_of(usual.manifest["id"]) / "size-limits.zip"
    with contextlib.suppress(*DAMAGE), zipfile.ZipFile(path) as archive:
        if (kept := read_manifest(archive))["build"] == BUILD:
            return [(key, text) for key, text in kept["limits"]]
    limits = limits_in(streets_of(_source(usual)))
    with contextlib.suppress(StoreError), locked(path), new_archive(path) as archive:
        write_manifest(archive, {"build": BUILD, "limits": limits})
    return limits


def in_size(usual: Built, profile: Profile, size_class: str) -> Built:
    """`usual` is the city for the mode's usual size. Its places and lessons hold for every size."""

    def built_anew() -> Built:
        log.info("Building the network for vehicles of this size; later runs will reuse it.")
        return build(
            _source(usual), usual.manifest["origin"], usual.manifest["source_format"], profile, usual.gazetteer
        )

    if usual.source:
        built = built_anew()
    else:
        built = derived.kept_build(usual.manifest["id"], f"{_PREFIX}{usual.mode}-{size_class}", built_anew)
        _drop_the_oldest(usual.manifest["id"])
    manifest = usual.manifest | {"size_class": size_class, "notes": built.manifest["notes"]}
    built = built._replace(manifest=manifest, gazetteer=usual.gazetteer, scenery=usual.scenery, path=usual.path)
    if not usual.experience:
        return built
    return with_lessons(built, lessons_of(usual.network, usual.experience, usual.manifest.get("learned", {})))


def _source(usual: Built) -> Extract:
    if usual.source:
        return usual.source
    assert usual.path, "a city has a file or its source"
    with city_file.opened(usual.path) as file:
        if file.id != usual.manifest["id"]:
            raise StoreError(f"The city {usual.path.stem!r} has been replaced since it was opened. Open it again.")
        return file.source()


def _drop_the_oldest(city_id: str) -> None:
    with contextlib.suppress(OSError):
        files = sorted(derived.folder_of(city_id).glob(f"{_PREFIX}*.zip"), key=lambda path: path.stat().st_mtime)
        for path in files[:-_NETWORKS_KEPT]:
            path.unlink()
