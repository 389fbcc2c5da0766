"""Every example in the manual runs, and prints what the page says it does.

A page's blocks run in order in one folder. A block that opens with "# file: NAME" is saved there.
The page on adding a model is followed in a copy of the repository instead.
"""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import epiparity
from epiport._cli import main as epiport_main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
ADDING = ROOT / "docs/adding-a-model.md"
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.DOTALL | re.MULTILINE)
# Comparisons, and commands on the suite that the tutorial saves. Others need the reader's files.
RPARITY = re.compile(
    r"rparity compare .*|^(?:rparity|pytest) .*(?:test_scores|check_iqr)[.]py.*", re.MULTILINE
)
DATA = "$EPIPARITY_DATA"


def blocks_of(page):
    return BLOCK.findall(page.read_text("utf-8"))


def as_case(page):
    """A page is slow if its commands search for inputs, or fit a model and draw its figures."""
    scripts = [code for language, code in blocks_of(page) if language == "sh"]
    is_slow = any(RPARITY.search(code) or "epiport fit" in code for code in scripts)
    return pytest.param(page, id=page.stem, marks=[pytest.mark.slow] if is_slow else [])


@pytest.mark.parametrize("page", [as_case(x) for x in PAGES if x != ADDING])
@pytest.mark.filterwarnings("default")
def test_examples(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(
        "epiport.modelling._model.EQUATIONS", []
    )  # a page declares a model of its own
    (tmp_path / "fixtures").symlink_to(ROOT / "fixtures")
    namespace, printed = {"__name__": "manual"}, ""
    for language, code in blocks_of(page):
        if code.startswith("# file: "):
            Path(code.split()[2]).write_text(code, "utf-8")
        elif language == "python":
            exec(compile(code, page.name, "exec"), namespace)
        elif language == "sh":
            for arguments in epiport_commands(code):
                if DATA not in "".join(arguments):
                    assert epiport_main(arguments) == 0, capsys.readouterr().err
            for line in RPARITY.findall(code):
                command = [sys.executable, "-m", *shlex.split(line, comments=True)]
                done = subprocess.run(command, capture_output=True, text=True)
                assert done.returncode == line.endswith("# exits with 1"), done.stdout + done.stderr
                print(done.stdout)
        elif language == "output":
            assert code.strip() in printed
        printed = capsys.readouterr().out


def epiport_commands(code):
    """The rest of a shell block installs things or runs the suite, which .ci/run does itself."""
    lines = (shlex.split(line, comments=True) for line in code.replace("\\\n", " ").splitlines())
    return [words[1:] for words in lines if words and words[0].endswith("epiport")]


@pytest.mark.slow
@pytest.mark.filterwarnings("default")
def test_examples_on_real_data(data, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    blocks = [block for page in PAGES for block in blocks_of(page)]
    commands = [x for language, code in blocks if language == "sh" for x in epiport_commands(code)]
    codes = [
        epiport_main([word.replace(DATA, str(data)) for word in arguments])
        for arguments in commands
        if DATA in "".join(arguments)
    ]
    assert set(codes) == {0}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_and_make_targets_exist(page):
    text = BLOCK.sub(lambda block: block[2] if block[1] == "sh" else "", page.read_text("utf-8"))
    for target in re.findall(r"\]\((?!https?:)([^)#]+)", text):
        assert (page.parent / target).exists(), target
    for target in re.findall(r"(?:^|`)make ([a-z-]+)", text, re.MULTILINE):
        assert f"\n{target}:" in (ROOT / "Makefile").read_text()


def test_the_readme_shows_a_run_of_the_whole_suite():
    (verdict,) = re.findall(r"^PASSED: (.*?);", (ROOT / "README.md").read_text("utf-8"), re.M)
    assert sum(map(int, re.findall(r"\d+", verdict))) == len(epiparity.checks)


@pytest.mark.slow
def test_a_maintainer_can_add_the_model_by_following_its_page(tmp_path):
    tree = tmp_path / "tree"
    for folder in ("harness", "python_impl", "r_scripts", "fixtures"):
        shutil.copytree(ROOT / folder, tree / folder)
    for file in ("Makefile", "pyproject.toml"):
        shutil.copy(ROOT / file, tree)
    (tree / ".venv").symlink_to(sys.prefix)
    before, printed = recordings(tree), ""

    for language, code in blocks_of(ADDING):
        if language == "sh":
            printed += shell(code, tree)
        else:
            heading, _, text = code.partition("\n")
            path = tree / heading.removeprefix("# file: ")
            path.parent.mkdir(exist_ok=True)
            path.write_text(patched(path, text) if language == "diff" else text, "utf-8")

    after = recordings(tree)
    assert [name.partition(".")[0] for name in after.keys() - before.keys()] == ["waning-agrees"]
    assert {name: after[name] for name in before} == before
    assert re.search(r"^SIRS +[1-9]\d+ +\d+$", printed, re.MULTILINE)  # its mutants were tried
    report = json.loads((tree / "build/report/report.json").read_text("utf-8"))
    verdicts = {check["name"]: check["status"] for check in report["checks"]}
    assert verdicts == {"waning/agrees": "passed", "waning/conserves": "passed"}
    shell("PATH=.venv/bin; ruff check; ruff format --check; lint-imports", tree)


def recordings(tree):
    """With the time of writing, since recording a check again may give the same bytes."""
    files = (tree / "fixtures/recordings").iterdir()
    return {path.name: (path.stat().st_mtime_ns, path.read_bytes()) for path in files}


def patched(path, diff):
    lines, text = diff.splitlines(keepends=True), path.read_text("utf-8")
    old, new = ("".join(x[1:] for x in lines if x[0] != other) for other in "+-")
    assert text.count(old) == 1, f"{path.name} no longer has {old!r}"
    return text.replace(old, new)


def shell(commands, tree):
    """Run `commands` on the code in `tree`. Its .venv is ours, so make must install nothing."""
    make = 'make() { command make -o setup -o .venv/.installed "$@"; }'
    path = os.pathsep.join(str(tree / folder) for folder in ("harness", "python_impl"))
    done = subprocess.run(
        ["bash", "-ec", f"{make}\n{commands}"],
        cwd=tree,
        env=os.environ | {"PYTHONPATH": path},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout
