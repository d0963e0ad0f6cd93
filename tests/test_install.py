"""What is shipped."""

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


def test_the_wheel_works_elsewhere_with_no_writable_cache(tmp_path, cli):
    """Its kernels are compiled as users' are, with no bounds checks, and must give the same routes."""
    run("-m", "hatchling", "build", "--target", "wheel", "--directory", tmp_path, cwd=ROOT)
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(tmp_path / "site")
    (tmp_path / "file").touch()
    variables = {
        "PYTHONPATH": str(tmp_path / "site"),
        "NUMBA_CACHE_DIR": str(tmp_path / "file" / "cache"),
        "NUMBA_BOUNDSCHECK": "0",
        "TMPDIR": str(tmp_path),
    }
    assert str(tmp_path) in run("-c", "import navproto; print(navproto.__file__)", cwd=tmp_path, **variables).stdout
    trip = ("route", "helsinki-centre", "Fabianinkatu 12", "Kaivokatu 1", "--method", "tmps", "--steps")
    first, second = (run("-m", "navproto", *trip, "-o", "trip.html", cwd=tmp_path, **variables) for _ in range(2))
    assert ("Compiling" in first.stderr, "Compiling" in second.stderr) == (True, False)
    assert "np-card" in (tmp_path / "trip.html").read_text("utf-8")
    assert first.stdout == second.stdout == cli(*trip).stdout != ""


def test_every_public_name_resolves():
    assert [getattr(navproto, name).__name__ for name in navproto.__all__] == navproto.__all__
