"""The manual: its guides run as written and print what they show, and its links lead somewhere."""

import itertools
import re
import shlex
from pathlib import Path
from urllib.parse import unquote

import pytest
from fastapi.testclient import TestClient

ROOT = Path(__file__).parent.parent
README = ROOT / "README.md"
GUIDES = ROOT / "docs" / "guides"
LEARNING = GUIDES / "learn-from-your-fleet.md"
PAGES = [README, *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
LINK = re.compile(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)")


def commands(block):
    return [shlex.split(line, comments=True) for line in block.splitlines()]


def shows(printed, excerpt):
    """In an excerpt, ... stands for anything."""
    return re.search(".*".join(re.escape(part.strip("\n")) for part in excerpt.split("...")), printed, re.DOTALL)


@pytest.fixture
def follow(cli, capsys, monkeypatch, tmp_path):
    """Does what a page says in an empty folder, and returns all that was printed.

    A `csv` block is saved under the last name before it. A `text` block is an excerpt of what the block before it
    printed. The service gets as far as listening, and `curl` then asks it with no socket.
    """
    monkeypatch.chdir(tmp_path)
    apps = []
    monkeypatch.setattr("navproto.server.hosting.serve", lambda app, *_: apps.append(app))

    def run(program, *words):
        if program == "curl":
            (url,) = words
            assert url.startswith("http://127.0.0.1:8000/")
            reply = TestClient(apps[-1]).get(url)
            assert reply.status_code == 200, reply.text
            return reply.text
        assert program == "navproto"
        done = cli(*words)
        assert done.returncode == 0, done.stderr
        for flag, name in itertools.pairwise(words):
            assert flag != "-o" or Path(name).stat().st_size
        return done.stdout + done.stderr

    def follow_(page, skipped=()):
        text, printed = page.read_text("utf-8"), []
        for block in BLOCK.finditer(text):
            language, body = block.groups()
            if language == "csv":
                Path(re.findall(r"as `(.+?)`:", text[: block.start()])[-1]).write_text(body, "utf-8")
            elif language == "sh":
                printed.append("".join(run(*words) for words in commands(body) if words[0] not in skipped))
            elif language == "python":
                exec(compile(body, page.name, "exec"), {})
                printed.append(capsys.readouterr().out)
            else:
                assert language == "text"
                assert shows(printed[-1], body), f"{page.name} shows\n{body}but this was printed:\n{printed[-1]}"
        return "".join(printed)

    return follow_


def test_the_readme(follow):
    assert "[fastest]" in follow(README, skipped=("make", "python"))


@pytest.mark.parametrize("guide", sorted(set(GUIDES.glob("*.md")) - {LEARNING}), ids=lambda path: path.stem)
def test_a_guide(guide, follow):
    assert "```text" in guide.read_text("utf-8")
    follow(guide)


@pytest.mark.usefixtures("home")
def test_the_guide_to_learning(follow):
    """It stores a city, which other tests must not see. Its scores are a fit's, so it gives them only roughly."""
    printed = follow(LEARNING)
    scores = re.search(r"Time error +([\d.]+)% +([\d.]+)%", printed).groups()
    claims = re.search(r"from about (\d+)% to about (\d+)%", LEARNING.read_text("utf-8")).groups()
    assert list(map(float, scores)) == pytest.approx(list(map(float, claims)), abs=2)
    assert shows(printed, "Likely...To be sure")


def prose(page):
    return BLOCK.sub("", page.read_text("utf-8"))


def anchors(page):
    """As GitHub makes them from headings."""
    headings = re.findall(r"^#+ (.+)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_links_lead_somewhere():
    broken = []
    for page in [*PAGES, *(ROOT / "notebooks").glob("*.ipynb")]:
        for path, anchor in LINK.findall(prose(page)):
            target = page.parent / unquote(path) if path else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {path}#{anchor}")
    assert broken == []


def test_pages_that_the_code_names_exist():
    sources = (path.read_text("utf-8") for path in (ROOT / "navproto").rglob("*.py"))
    named = {name for source in sources for name in re.findall(r"\bdocs/[\w/-]+\.md", source)}
    assert named
    assert [name for name in named if not (ROOT / name).is_file()] == []


def test_the_index_lists_every_page():
    index = ROOT / "docs" / "README.md"
    listed = {(index.parent / path).resolve() for path, _ in LINK.findall(prose(index))}
    assert {page.resolve() for page in PAGES} - listed <= {README.resolve(), index.resolve()}
