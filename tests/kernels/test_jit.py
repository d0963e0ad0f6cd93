"""How kernels are compiled and cached."""

import ast
import shutil
from pathlib import Path

import numba
import numpy as np
import pytest
from numba.core.caching import Cache

import navproto
from navproto.kernels import jit
from navproto.kernels.loading import load_without_compiler
from navproto.kernels.settled import settled

KERNELS = Path(jit.__file__).parent
PLAIN_LOAD = Cache.load_overload  # before any test has run the command


def test_the_cache_key_follows_what_a_kernel_imports_and_nothing_else(tmp_path):
    package = shutil.copytree(KERNELS.parent, tmp_path / "navproto", ignore=shutil.ignore_patterns("*.pyc"))

    def digest_after_editing(name):
        (package / name).write_text((package / name).read_text("utf-8") + "\n", "utf-8")
        jit._source_and_imports.cache_clear()
        return jit.source_digest(package / "kernels/exact/lazy_lawler.py")

    used = ["kernels/exact/lazy_lawler.py", "kernels/core/partition.py", "kernels/core/layout.py", "base/arrays.py"]
    digests = [digest_after_editing(name) for name in used]
    assert len(set(digests)) == len(used)
    assert digest_after_editing("kernels/matching/viterbi.py") == digests[-1]


def test_kernels_import_each_other_only_in_the_way_that_the_key_follows():
    for path in KERNELS.rglob("*.py"):
        tree = ast.parse(path.read_text("utf-8"))
        relative = [node for node in ast.walk(tree) if isinstance(node, ast.ImportFrom) and node.level]
        imported = jit._source_and_imports(path)[1]
        assert len(imported) == len(relative), path
        assert all(module.is_file() for module in imported), path


def test_helpers_compile_without_numbas_private_options(monkeypatch):
    monkeypatch.setattr(jit, "_known_options", lambda: None)
    double = jit.hot(lambda values, at: 2 * values[at])
    assert "_nrt" not in double.targetoptions
    assert numba.njit(lambda values: double(values, 1))(np.array([3, 4])) == 8
    assert jit._widening(len) is len


@pytest.mark.parametrize("checks_bounds", [False, True])
def test_a_settled_kernel_keeps_its_types(monkeypatch, checks_bounds):
    monkeypatch.setattr(numba.config, "BOUNDSCHECK", checks_bounds)
    doubled = settled(numba.njit(lambda number: 2 * number))
    assert (doubled(1.5), doubled(2.5)) == (3, 5)
    if checks_bounds:
        with pytest.raises(AssertionError, match="other types"):
            doubled(1)
    else:
        assert type(doubled(1)) is float


@pytest.mark.parametrize(("files", "size"), [("*.nbi", 0), ("*.nbc", 100)])
@pytest.mark.parametrize("in_command", [False, True])
def test_what_is_damaged_in_the_cache_is_compiled_again(monkeypatch, tmp_path, files, size, in_command):
    def doubled(number):
        return 2 * number

    doubled.__module__ = jit.__name__

    def is_loaded():
        kernel = numba.njit(cache=True)(doubled)
        assert kernel(2) == 4
        return bool(kernel.stats.cache_hits)

    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(Cache, "load_overload", PLAIN_LOAD)
    if in_command:
        load_without_compiler()
    else:
        assert navproto.Graph
    assert [is_loaded(), is_loaded()] == [False, True]
    [file] = tmp_path.rglob(files)
    file.write_bytes(file.read_bytes()[:size])
    assert [is_loaded(), is_loaded()] == [False, True]
