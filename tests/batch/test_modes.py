"""Workers route by the mode that was asked for."""

import pandas
import pandas as pd
import pytest
from maps import at, two_ways_round

from navproto import InputError
from navproto.batch import matrix_runner, pools


def test_a_batch_and_a_matrix_walk_in_workers(cli, new_map, tmp_path, monkeypatch):
    m = two_ways_round(new_map, highway="footway")
    walk, drive = (m.routes("s", "t", mode=mode)[0] for mode in ("foot", "car"))
    assert walk.distance_m < 0.7 * drive.distance_m
    trips, places, out = (tmp_path / name for name in ("trips.csv", "places.csv", "out.csv"))
    trips.write_text(
        "origin_lat,origin_lon,destination_lat,destination_lon\n{},{},{},{}\n".format(*at(-200, 0), *at(800, 0))
    )
    assert cli("batch", m.path, trips, "--mode", "foot", "-k", 1, "--workers", 2, "-o", out).returncode == 0
    assert pandas.read_csv(out)["duration_s"].tolist() == [pytest.approx(walk.duration_s, abs=0.1)]

    places.write_text("lat,lon\n{},{}\n{},{}\n".format(*at(-200, 0), *at(800, 0)))
    monkeypatch.setattr(matrix_runner, "run_on_cluster", lambda job, tasks, _: pools.run_locally(job, tasks, 2))
    assert cli("matrix", m.path, places, "--mode", "foot", "--scheduler", "stand-in", "-o", out).returncode == 0
    assert pandas.read_csv(out)["duration_s"].max() == pytest.approx(walk.duration_s, abs=0.1)


def test_what_cannot_go_by_mode_says_so(new_map, caplog):
    city = new_map(a=(0, 0), b=(500, 0)).way("ab").load()
    with pytest.raises(InputError, match="motor vehicles only"):
        city.set_traffic(city.to_networkx(mode="bicycle"))
    city.batch(pd.DataFrame({"origin": [at(0, 0)], "destination": [at(500, 0)], "mode": ["foot"]}), 1)
    assert "Every trip has the mode car" in caplog.text
