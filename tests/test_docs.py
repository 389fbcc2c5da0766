"""Every example in the manual runs, and prints what the page says it does.

A page's blocks run in order in one folder. A block that opens with "# file: NAME" is saved there.
"""

import re
import shlex
from pathlib import Path

import pytest

from epiport._cli import main as epiport_main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.DOTALL | re.MULTILINE)
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)


@each_page
@pytest.mark.filterwarnings("default")
def test_examples(page, tmp_path, monkeypatch, capsys, request):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "fixtures").symlink_to(ROOT / "fixtures")
    namespace, printed = {"__name__": "manual"}, ""
    for language, code in BLOCK.findall(page.read_text("utf-8")):
        if code.startswith("# file: "):
            Path(code.split()[2]).write_text(code, "utf-8")
        elif language == "python":
            exec(compile(code, page.name, "exec"), namespace)
        elif language == "sh":
            for arguments in epiport_commands(code, request):
                assert epiport_main(arguments) == 0, capsys.readouterr().err
        elif language == "output":
            assert code.strip() in printed
        printed = capsys.readouterr().out


def epiport_commands(code, request):
    """The rest of a shell block installs things or runs the suite, which .ci/run does itself."""
    for line in code.replace("\\\n", " ").splitlines():
        if "$EPIPARITY_DATA" in line:
            line = line.replace("$EPIPARITY_DATA", str(request.getfixturevalue("data")))
        program, *arguments = shlex.split(line, comments=True) or [""]
        if program.endswith("epiport"):
            yield arguments


@each_page
def test_links_and_make_targets_exist(page):
    text = BLOCK.sub(lambda block: block[2] if block[1] == "sh" else "", page.read_text("utf-8"))
    for target in re.findall(r"\]\((?!https?:)([^)#]+)", text):
        assert (page.parent / target).exists(), target
    for target in re.findall(r"(?:^|`)make ([a-z-]+)", text, re.MULTILINE):
        assert f"\n{target}:" in (ROOT / "Makefile").read_text()
