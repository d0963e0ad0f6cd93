"""How kernels are compiled and cached."""

import shutil
from pathlib import Path

import numba
import numpy as np

from navproto.kernels import jit


def test_the_cache_key_sees_every_kernel_file(tmp_path):
    folder = shutil.copytree(Path(jit.__file__).parent, tmp_path / "kernels", ignore=shutil.ignore_patterns("*.pyc"))
    digests = [jit.source_digest(folder)]
    for source in folder.rglob("*.py"):
        source.write_text(source.read_text("utf-8") + "\n", "utf-8")
        digests.append(jit.source_digest(folder))
    assert len(set(digests)) == len(digests) > 20


def test_helpers_compile_without_numbas_private_options(monkeypatch):
    monkeypatch.setattr(jit, "_known_options", lambda: None)
    double = jit.hot(lambda values, at: 2 * values[at])
    assert "_nrt" not in double.targetoptions
    assert numba.njit(lambda values: double(values, 1))(np.array([3, 4])) == 8
    assert jit._widening(len) is len
