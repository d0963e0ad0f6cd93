"""A call gives the same whether or not another process makes it, and leaves nothing behind."""

import gc
import os
import sys
import tempfile
import time

import psutil
import pytest

from navproto.base import side_process
from navproto.base.garbage import collecting_seldom
from navproto.base.side_process import on_the_side


@pytest.fixture(autouse=True)
def two_cores_and_no_litter(monkeypatch, tmp_path):
    monkeypatch.setattr(side_process, "core_count", lambda: 2)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    yield
    assert not list(tmp_path.glob("navproto-*"))


def is_made_here(*, is_long=True):
    with on_the_side(os.getpid, is_long=is_long) as result:
        return result() == os.getpid()


def test_only_a_long_call_gets_a_process_and_the_working_folder_is_not_imported(monkeypatch, tmp_path):
    (tmp_path / "pickle.py").write_text("raise SystemExit(1)")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", [folder for folder in sys.path if folder])
    assert (is_made_here(), is_made_here(is_long=False)) == (False, True)


@pytest.mark.parametrize(("owner", "name"), [(sys, "executable"), (tempfile, "tempdir")])
def test_a_call_is_made_here_if_no_process_can_start(monkeypatch, tmp_path, owner, name):
    monkeypatch.setattr(owner, name, str(tmp_path / "missing" / "python"))
    assert is_made_here()


def test_an_error_is_raised_as_usual(capfd):
    with on_the_side(int, "seven", is_long=True) as result, pytest.raises(ValueError, match="seven"):
        result()
    assert capfd.readouterr() == ("", "")


def test_the_process_ends_with_the_block():
    before = set(psutil.Process().children())
    with on_the_side(time.sleep, 60, is_long=True):
        (started,) = set(psutil.Process().children()) - before
    assert not started.is_running()


def test_the_collector_gets_its_settings_back():
    usual = gc.get_threshold()
    with collecting_seldom():
        with collecting_seldom():
            pass
        assert gc.get_threshold()[0] > usual[0]
    assert gc.get_threshold() == usual
