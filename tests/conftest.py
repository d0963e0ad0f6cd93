import collections
import functools
import gc
import itertools
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from maps import Map
from patience import PATIENCE_S

import navproto
from navproto.cli import main


def pytest_collection_finish():
    """The raw-file checkers hold millions of objects, which the collector would otherwise walk again and again."""
    gc.freeze()
    gc.set_threshold(50_000)


def pytest_collection_modifyitems(items):
    """Larger files go first. The wheel comes before them, so that it compiles its kernels while a worker does ours."""
    sizes = collections.Counter(item.path for item in items)
    items.sort(key=lambda item: (item.path.name != "test_install.py", -sizes[item.path]))


@pytest.fixture(scope="session", autouse=True)
def session_home(tmp_path_factory):
    """Tests never touch the user's store, and reach no server but their own. Workers share what they build."""
    own = tmp_path_factory.getbasetemp()
    shared = (own.parent if "PYTEST_XDIST_WORKER" in os.environ else own) / "shared-home"
    shared.mkdir(exist_ok=True)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("NAVPROTO_HOME", str(shared))
        patch.setenv("NAVPROTO_OVERPASS_URL", "unset-in-tests:")
        patch.setenv("NAVPROTO_NOMINATIM_URL", "unset-in-tests:")
        yield


@pytest.fixture
def home(tmp_path, monkeypatch):
    """An empty store."""
    monkeypatch.setenv("NAVPROTO_HOME", str(tmp_path / "home"))
    return tmp_path / "home"


@pytest.fixture(scope="session")
def data():
    def path(name):
        if name == "helsinki":
            from navproto.store.origins import presets, read_preset

            return read_preset(presets()["helsinki-centre"]).value
        found = Path(os.environ.get("NAVPROTO_TEST_DATA", "unset"), name)
        if not found.is_file():
            pytest.skip(f"{name} is not in the folder that NAVPROTO_TEST_DATA names")
        return found.resolve()

    return path


@pytest.fixture(scope="session")
def real_city(data):
    return functools.cache(lambda name: navproto.load_city(data(name)))


@pytest.fixture(scope="session")
def helsinki(real_city):
    return real_city("helsinki")


@pytest.fixture(scope="session")
def case():
    """The city of a small map in data/cases, each of which shows one kind of fault."""
    return functools.cache(lambda name: navproto.load_city(Path(__file__).parent / "data" / "cases" / f"{name}.osm"))


@pytest.fixture
def new_map(tmp_path):
    numbers = itertools.count()
    return lambda **nodes: Map(tmp_path / f"map{next(numbers)}.osm", **nodes)


@pytest.fixture
def cli(capsys):
    """Runs the command in this process."""

    def run(*words):
        capsys.readouterr()
        try:
            code = main([str(word) for word in words])
        except SystemExit as stop:
            code = stop.code
        return subprocess.CompletedProcess(words, code, *capsys.readouterr())

    return run


@pytest.fixture(scope="session")
def launch():
    """Starts the command as a process, which does not outlive the tests. It runs any `prelude` of Python first."""
    started = []

    def start(*words, prelude=None, **options):
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True} | options
        script = f"{prelude}\nfrom navproto.cli import main\nraise SystemExit(main())"
        program = ["-c", script] if prelude else ["-m", "navproto"]
        started.append(subprocess.Popen([sys.executable, *program, *map(str, words)], **options))
        return started[-1]

    yield start
    for process in started:
        process.kill()
        process.wait()


@pytest.fixture(scope="session")
def serve(launch):
    """Starts `navproto serve` on a free port, and returns its URL."""

    def start(*words, **options):
        said = ""
        for line in launch("serve", *words, "--port", 0, **options).stderr:
            if " at http://" in line:
                return line.split(" at ")[1].split()[0].rstrip("/")
            said += line
        raise AssertionError(said)

    return start


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import expect, sync_playwright

    names = filter(None, [os.environ.get("NAVPROTO_TEST_BROWSER"), "chromium", "chromium-browser", "google-chrome"])
    program = next(filter(None, map(shutil.which, names)), None)
    if program is None:
        pytest.skip("Chromium is not on PATH, nor named by NAVPROTO_TEST_BROWSER")
    expect.set_options(timeout=1000 * PATIENCE_S)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=["--disable-quic"])


@pytest.fixture
def open_page(browser):
    """Opens a URL. The test fails on any console error or dialog, or a request to anywhere else."""
    problems, contexts = [], []

    def open_(url, width=1300, height=850, expected_errors=()):
        contexts.append(browser.new_context(viewport={"width": width, "height": height}))
        contexts[-1].set_default_timeout(1000 * PATIENCE_S)
        page, own = contexts[-1].new_page(), "/".join(url.split("/")[:3]) + "/"

        def guard(route):
            if route.request.url.startswith(own):
                route.continue_()
            else:
                problems.append(route.request.url)
                route.abort()

        def heard(message):
            if message.type == "error" and not any(text in message.text for text in expected_errors):
                problems.append(message.text)

        page.route("**/*", guard)
        page.on("console", heard)
        page.on("pageerror", problems.append)
        page.on("dialog", lambda dialog: (problems.append(dialog.message), dialog.dismiss()))
        page.goto(url)
        return page

    yield open_
    for context in contexts:
        context.close()
    assert problems == []
