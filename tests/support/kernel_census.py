"""A pytest plugin that fails a run in which some kernel was never called."""

import importlib
import pkgutil

import pytest

import navproto.kernels


def unused_kernels():
    """Only an entry point says whether it releases the GIL, and it gets a signature when it is first called."""
    found = pkgutil.walk_packages(navproto.kernels.__path__, "navproto.kernels.")
    modules = [importlib.import_module(module.name) for module in found]
    kernels = {
        f"{value.__module__}.{value.__name__}": value
        for module in modules
        for value in vars(module).values()
        if "nogil" in getattr(value, "targetoptions", ())
    }
    assert kernels
    return sorted(name for name, kernel in kernels.items() if not kernel.signatures)


def pytest_sessionfinish(session):
    if unused := unused_kernels():
        print(f"\nThese kernels did not run. Add a test that calls them: {', '.join(unused)}")
        session.exitstatus = pytest.ExitCode.TESTS_FAILED
