"""A pytest plugin for a whole run. It fails one in which some kernel was never called with its bounds checked."""

import importlib
import pkgutil

import numba
import pytest

import navproto.kernels

called = set()


def kernels():
    """By name. Only an entry point says whether it releases the GIL."""
    found = pkgutil.walk_packages(navproto.kernels.__path__, "navproto.kernels.")
    modules = [importlib.import_module(module.name) for module in found]
    return {
        f"{value.__module__}.{value.__name__}": value
        for module in modules
        for value in vars(module).values()
        if "nogil" in getattr(value, "targetoptions", ())
    }


def pytest_configure():
    if not numba.config.BOUNDSCHECK:
        raise pytest.UsageError("Set NUMBA_BOUNDSCHECK=1, as `make test` does.")


@pytest.hookimpl(optionalhook=True)
def pytest_testnodedown(node):
    called.update(getattr(node, "workeroutput", {}).get("kernels", ()))  # a worker that crashed has none


def pytest_sessionfinish(session):
    """A kernel gets a signature when it is first called."""
    known = kernels()
    assert known
    called.update(name for name, kernel in known.items() if kernel.signatures)
    if hasattr(session.config, "workeroutput"):
        session.config.workeroutput["kernels"] = sorted(called)
    elif unused := sorted(known.keys() - called):
        print(f"\nThese kernels did not run. Add a test that calls them in its own process: {', '.join(unused)}")
        session.exitstatus = session.exitstatus or pytest.ExitCode.TESTS_FAILED
