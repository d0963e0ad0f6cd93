"""A call gives the same whether or not another process makes it, and leaves nothing behind."""

import gc
import os
import sys
import tempfile
import time

import pytest

from navproto.base import side_process
from navproto.base.garbage import collecting_seldom
from navproto.base.side_process import side_process as started


@pytest.fixture(autouse=True)
def two_cores_and_no_litter(monkeypatch, tmp_path):
    monkeypatch.setattr(side_process, "core_count", lambda: 2)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    yield
    assert not list(tmp_path.glob("navproto-*"))


def is_made_here(*, is_wanted=True):
    with started("no_such_module", is_wanted=is_wanted) as side:
        return side.start(os.getpid)() == os.getpid()


def test_a_process_starts_only_if_wanted_and_imports_nothing_from_the_working_folder(monkeypatch, tmp_path):
    (tmp_path / "pickle.py").write_text("raise SystemExit(1)")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", ["", *sys.path])
    assert (is_made_here(), is_made_here(is_wanted=False)) == (False, True)


@pytest.mark.parametrize(("owner", "name"), [(sys, "executable"), (tempfile, "tempdir")])
def test_a_call_is_made_here_if_no_process_can_start(monkeypatch, tmp_path, owner, name):
    monkeypatch.setattr(owner, name, str(tmp_path / "missing" / "python"))
    assert is_made_here()


def test_a_frozen_program_is_not_started_again(monkeypatch):
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    assert is_made_here()


def test_a_process_whose_caller_has_gone_ends_and_clears_up():
    with started(is_wanted=True) as side:
        side.process.stdin.close()
        assert (side.process.wait(), side.folder.exists()) == (0, False)


def test_an_error_is_raised_as_usual(capfd):
    with started(is_wanted=True) as side, pytest.raises(ValueError, match="seven"):
        side.start(int, "seven")()
    assert capfd.readouterr() == ("", "")


def test_the_process_ends_with_the_block():
    with started(is_wanted=True) as side:
        side.start(time.sleep, 60)
    assert side.process.returncode not in (None, 0)


def test_a_call_is_made_here_if_the_process_has_died():
    with started(is_wanted=True) as side:
        side.process.kill()
        side.process.wait()
        assert side.start(os.getpid)() == os.getpid()


def test_the_collector_gets_its_settings_back():
    usual = gc.get_threshold()
    with collecting_seldom():
        with collecting_seldom():
            pass
        assert gc.get_threshold()[0] > usual[0]
    assert gc.get_threshold() == usual
