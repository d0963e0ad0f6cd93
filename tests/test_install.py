"""What is shipped, and the kernels' compiled form."""

import os
import subprocess
import sys
import zipfile
from pathlib import Path

import navproto

ROOT = Path(__file__).parent.parent


def run(*command, cwd, **variables):
    done = subprocess.run(
        [sys.executable, *map(str, command)],
        cwd=cwd,
        env=os.environ | variables,
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done


def test_the_wheel_works_elsewhere_with_no_writable_cache(tmp_path):
    run("-m", "hatchling", "build", "--target", "wheel", "--directory", tmp_path, cwd=ROOT)
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(tmp_path / "site")
    (tmp_path / "file").touch()
    variables = {
        "PYTHONPATH": str(tmp_path / "site"),
        "NUMBA_CACHE_DIR": str(tmp_path / "file" / "cache"),
        "TMPDIR": str(tmp_path),
    }
    assert str(tmp_path) in run("-c", "import navproto; print(navproto.__file__)", cwd=tmp_path, **variables).stdout
    trip = (
        "-m",
        "navproto",
        "route",
        "helsinki-centre",
        "Fabianinkatu 12",
        "Kaivokatu 1",
        "--method",
        "tmps",
        "-o",
        "trip.html",
    )
    assert ["Compiling" in run(*trip, cwd=tmp_path, **variables).stderr for _ in range(2)] == [True, False]
    assert "np-card" in (tmp_path / "trip.html").read_text("utf-8")


def test_no_kernel_reads_out_of_bounds():
    """Numba checks nothing by default, so tests that call every kernel run once more with its checks on."""
    tests = [
        "tests/graph/test_graph.py::test_exact_methods_match_brute_force",
        "tests/graph/test_graph.py::test_heuristics_are_sound_and_start_with_the_optimum",
        "tests/graph/test_hierarchy.py",
        "tests/routing/test_city_paths.py",
        "tests/routing/test_alternatives.py::test_guarantees_on_grids",
        "tests/kernels/test_paper.py",
        "tests/matching/test_matcher.py",
        "tests/analysis/test_matrix.py::test_one_way_streets_closures_and_islands_agree",
        "tests/analysis/test_reach.py::test_a_one_way_ring_is_reached_one_way_round",
        "tests/learning/test_learning.py::test_the_report_scores_held_out_trips",
        "tests/navigation",
        "tests/server/test_navigate.py",
        "tests/server/test_json_text.py",
        "tests/server/test_osrm_route.py",
    ]
    plugins = ("-p", "no:cacheprovider", "-p", "kernel_census")
    assert " passed" in run("-m", "pytest", "-q", *plugins, *tests, cwd=ROOT, NUMBA_BOUNDSCHECK="1").stdout


def test_every_public_name_resolves():
    assert [getattr(navproto, name).__name__ for name in navproto.__all__] == navproto.__all__
