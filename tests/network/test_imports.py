import json
import subprocess
import sys

from maps import Map

QUERY = """
import json, sys
import navproto

city, ends = navproto.load_city(sys.argv[1]), ("1 Mill Lane", "9 Mill Lane")
assert city.routes(*ends, depart="2026-03-02 08:00").to_dict()["routes"]
assert city.find("Mill Lane")
city.matrix(ends, ends)
print(json.dumps([name for name in sys.modules if name.startswith("navproto.")]))
"""


def test_a_query_on_a_built_city_imports_no_builder_and_no_source(tmp_path):
    m = Map(tmp_path / "map.osm", a=(0, 0), b=(300, 0)).way("ab", name="Mill Lane")
    m.house((20, 10), "1", "Mill Lane").house((280, 10), "9", "Mill Lane").load()
    printed = subprocess.run([sys.executable, "-c", QUERY, m.path], check=True, stdout=subprocess.PIPE).stdout
    modules = json.loads(printed)
    assert "navproto.network.snap" in modules
    assert [name for name in modules if {"build", "sources"} & set(name.split("."))] == []
    assert not {"navproto.profiles.bicycle", "navproto.profiles.foot", "navproto.profiles.truck"} & set(modules)
