"""What cannot be done with one area of a file is said."""

import errno
import os
from types import SimpleNamespace

import osmium
import pytest
import shapely

from navproto.base.progress import log
from navproto.bench.measure import peer_missing
from navproto.errors import InputError, StoreError
from navproto.sources.files import pbf
from navproto.sources.files.reading import read_map
from navproto.store.origins import Source, parse_box

STREET = """<osm>{}<node id="1" lat="50.01" lon="6.01"/><node id="2" lat="50.02" lon="6.02"/>
<way id="1"><nd ref="1"/><nd ref="2"/><tag k="highway" v="residential"/></way></osm>"""
BOUNDS = '<bounds minlon="6" minlat="50" maxlon="6.1" maxlat="50.1"/>'


@pytest.mark.parametrize(("bounds", "east", "said"), [(BOUNDS, 6.2, ["50%"]), (BOUNDS, 6.1, []), ("", 6.2, [])])
def test_an_area_beyond_the_bounds_of_the_file_gets_a_warning(tmp_path, monkeypatch, bounds, east, said):
    warnings = []
    monkeypatch.setattr(log, "warning", lambda text, *values: warnings.append(text % values))
    (path := tmp_path / "map.osm").write_text(STREET.format(bounds))
    assert read_map(path, shapely.box(6, 50, east, 50.1)).way_id.tolist() == [1]
    assert [warning.split()[0] for warning in warnings] == said


def test_a_box_over_the_antimeridian_is_refused_as_such():
    with pytest.raises(InputError, match="180th meridian"):
        parse_box("179,-17,-179,-16")


def test_peers_do_not_get_the_whole_file_of_a_clipped_city(tmp_path):
    (path := tmp_path / "map.osm.pbf").touch()

    def reason(within):
        built = SimpleNamespace(manifest={"origin": Source("file", path, within=within).origin()})
        return peer_missing("shapely", SimpleNamespace(built=built, extract=path))

    assert reason(None) is None
    assert "whole" in reason(Source("bbox", (6, 50, 7, 51)))


@pytest.mark.parametrize("kind", [RuntimeError, OSError])
def test_a_full_disk_is_not_blamed_on_the_map(tmp_path, monkeypatch, kind):
    def fail(*_, **__):
        raise kind(f"Write failed: {os.strerror(errno.ENOSPC)}")

    with osmium.SimpleWriter(str(path := tmp_path / "map.osm.pbf")) as writer:
        writer.add_relation(osmium.osm.mutable.Relation(id=1, members=[("n", 1, "")]))
    monkeypatch.setattr(pbf, "hand_over", fail)
    with pytest.raises(StoreError, match="disk is full"):
        read_map(path)
