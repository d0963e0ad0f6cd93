"""Routes in bulk."""

import csv
import os
import signal
from datetime import UTC, datetime

import geopandas
import pytest
from maps import random_trips, two_ways_round
from patience import PATIENCE_S

from navproto.batch import runner
from navproto.batch.journal import Journal
from navproto.engine.request import Request

CITY = "helsinki-centre"
STOP_AFTER_A_CHUNK = """
import signal
from navproto.batch.journal import Journal

def append_and_stop(journal, chunk, append=Journal.append):
    append(journal, chunk)
    Journal.append = append
    signal.raise_signal(signal.SIGSTOP)

Journal.append = append_and_stop
"""


def rows_of(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@pytest.fixture
def under_way(launch):
    """Starts a batch, which stands still after its first chunk until SIGCONT. So it cannot end before a test acts."""

    def start(*words, **options):
        run = launch(*words, prelude=STOP_AFTER_A_CHUNK, **options)
        assert os.WIFSTOPPED(os.waitpid(run.pid, os.WUNTRACED)[1]), run.stderr.read()
        return run

    return start


@pytest.fixture(scope="module")
def many(helsinki, tmp_path_factory, launch):
    """A table of 1,500 trips, and its result from one process."""
    folder = tmp_path_factory.mktemp("batch")
    lines = ("{},{},{},{}".format(*origin, *destination) for origin, destination in random_trips(helsinki, 1500, 2))
    (folder / "trips.csv").write_text("\n".join(["origin_lat,origin_lon,destination_lat,destination_lon", *lines]))
    assert launch("batch", CITY, folder / "trips.csv", "-o", folder / "out.csv", "--workers", 1).wait() == 0
    return folder / "trips.csv", (folder / "out.csv").read_bytes()


def test_every_format_has_the_librarys_routes_and_error_rows(cli, helsinki, tmp_path):
    table = tmp_path / "trips.csv"
    table.write_text(
        "id,origin,destination\n007,Fabianinkatu 12,Kaivokatu 1\nb,xyzzy,Kaivokatu 1\n"
        "c,60.17,24.94,Kaivokatu 1\nd\ne,Fabianinkatu 999,Kaivokatu 1\n"
    )
    for suffix in ("csv", "gpkg", "parquet"):
        assert cli("batch", CITY, table, "-k", 2, "--method", "exact", "-o", tmp_path / f"out.{suffix}").returncode == 0
    rows, routes = (rows_of(tmp_path / "out.csv"), helsinki.routes("Fabianinkatu 12", "Kaivokatu 1", 2, "exact"))
    assert [(row["id"], row["rank"], bool(row["error"]), bool(row["warning"])) for row in rows] == [
        ("007", "1", False, False), ("007", "2", False, False), ("b", "", True, False), ("c", "", True, False),
        ("d", "", True, False), ("e", "1", False, True), ("e", "2", False, True),
    ]  # fmt: skip
    assert [float(row["duration_s"]) for row in rows[:2]] == [round(route.duration_s, 2) for route in routes]
    for frame in (geopandas.read_file(tmp_path / "out.gpkg"), geopandas.read_parquet(tmp_path / "out.parquet")):
        assert (list(frame["id"]), frame.crs.is_geographic) == ([row["id"] for row in rows], True)
        assert (list(map(list, frame.geometry[1].coords)), frame.geometry[2]) == (
            routes[1].geometry["coordinates"],
            None,
        )
    assert len(list(tmp_path.iterdir())) == 4


def test_formulas_stay_text_and_options_apply(cli, new_map, tmp_path):
    m, table = two_ways_round(new_map), tmp_path / "trips.csv"
    ids = ["=1+1", "+cmd", "-2+3", "@SUM(A1)", "-5"]
    table.write_text(
        "id;origin;destination\n" + "".join("{};{},{};{},{}\n".format(i, *m.points["s"], *m.points["t"]) for i in ids)
    )
    (tmp_path / "speeds.csv").write_text(f"{m.id(('way', 'amb'))},0")
    assert (
        cli("batch", m.save(), table, "--traffic", tmp_path / "speeds.csv", "-o", tmp_path / "out.csv").returncode == 0
    )
    rows = rows_of(tmp_path / "out.csv")
    assert [row["id"] for row in rows] == ["'=1+1", "'+cmd", "'-2+3", "'@SUM(A1)", "-5"]
    assert {round(float(row["distance_m"])) for row in rows} == {1600}


def test_refusals_lose_nothing(cli, tmp_path):
    table = tmp_path / "trips.csv"
    table.write_text("a,b\n1,2\n")
    assert "needs the columns" in cli("batch", CITY, table, "-o", tmp_path / "out.csv").stderr
    assert "would replace the trips" in cli("batch", CITY, table, "-o", table).stderr
    assert ([path.name for path in tmp_path.iterdir()], table.read_text()) == (["trips.csv"], "a,b\n1,2\n")


@pytest.mark.parametrize(("stop", "later_workers"), [(signal.SIGKILL, 2), (signal.SIGINT, 1)])
def test_an_interrupted_run_resumes_in_order(under_way, cli, many, tmp_path, stop, later_workers):
    output = tmp_path / "out.csv"
    output.write_text("an earlier result")
    words = ("batch", CITY, many[0], "-o", output, "--workers")
    # A shell without job control starts its children with SIGINT ignored.
    first = under_way(*words, 2, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
    first.send_signal(stop)
    first.send_signal(signal.SIGCONT)
    assert "Traceback" not in first.communicate(timeout=PATIENCE_S)[1]
    assert output.read_text() == "an earlier result"
    with (tmp_path / "out.csv.partial" / "journal").open("ab") as journal:
        journal.write(b"half a record, cut off by the kill")
    assert "Resuming after" in cli(*words, later_workers).stderr
    assert (output.read_bytes(), list(tmp_path.iterdir())) == (many[1], [output])


def test_other_options_start_afresh(under_way, cli, many, tmp_path):
    output = tmp_path / "out.csv"
    first = under_way("batch", CITY, many[0], "-o", output, "--workers", 1)
    first.kill()
    first.wait()
    assert "starts afresh" in cli("batch", CITY, many[0], "-o", output, "-k", 1, "--workers", 1).stderr
    assert [row["id"] for row in rows_of(output)] == [str(number) for number in range(1, 1501)]


def test_a_dask_cluster_gives_the_same_output_though_a_worker_is_killed(under_way, many, tmp_path):
    from distributed import Client, LocalCluster

    output = tmp_path / "out.csv"
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(**options) as cluster, Client(cluster) as client:
        victim = next(iter(client.run(os.getpid).values()))
        run = under_way("batch", CITY, many[0], "-o", output, "--scheduler", cluster.scheduler_address)
        os.kill(victim, signal.SIGKILL)
        assert not output.exists()
        run.send_signal(signal.SIGCONT)
        said = run.communicate(timeout=PATIENCE_S)[1]
    assert (run.returncode, output.read_bytes()) == (0, many[1]), said


@pytest.mark.parametrize(("flag", "cell"), [("08:15", ""), (None, "08:15"), ("now", "")])
def test_a_run_keeps_the_day_on_which_it_began(new_map, tmp_path, monkeypatch, flag, cell):
    m = two_ways_round(new_map, motor_vehicle__conditional="no @ (Mo)")
    table, output = tmp_path / "trips.csv", tmp_path / "out.csv"
    table.write_text(
        "origin;destination;depart\n" + "{},{};{},{};{}\n".format(*m.points["s"], *m.points["t"], cell) * 60
    )
    source, append = str(m.save()), Journal.append

    def append_and_stop(journal, chunk):
        append(journal, chunk)
        raise KeyboardInterrupt

    def lengths_on(day):
        monkeypatch.setattr(runner, "this_moment", lambda: datetime(2026, 3, day, 12, tzinfo=UTC))
        runner.run_batch(source, table, output, Request(k=1, depart=flag), 1, None, None)
        return {round(float(row["distance_m"])) for row in rows_of(output)}

    with monkeypatch.context() as stopping:
        stopping.setattr(Journal, "append", append_and_stop)
        with pytest.raises(KeyboardInterrupt):
            lengths_on(2)
    assert lengths_on(3) == {1600}
    assert max(lengths_on(3)) < 1600


def test_a_run_that_finished_no_trip_does_not_pass_on_its_day(tmp_path):
    for day in (2, 9):
        today = datetime(2026, 3, day, 12, tzinfo=UTC)
        with (tmp_path / "journal").open("a+b") as file:
            assert Journal(file, "same", today).started == today
