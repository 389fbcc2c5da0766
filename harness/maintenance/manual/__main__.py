"""Builds the site. Any warning, such as a broken link or a page left out, fails the build."""

import argparse
import re
import shutil
import sys
import tempfile
from collections.abc import Iterable
from pathlib import Path

from sphinx.cmd.build import build_main

from maintenance.manual import reference

_ROW = re.compile(r"^\| ([^|\[]+) \|(.*)\|$", re.MULTILINE)
_LINK = re.compile(r"\]\((docs/[^)#]+)\.md\)")


def main() -> int:
    parser = argparse.ArgumentParser(prog="make docs", description=__doc__)
    parser.add_argument("--out", type=Path, default=Path("build/site"))
    out = parser.parse_args().out
    if not Path("docs/conf.py").exists():
        parser.error("the manual's pages are in a checkout; run this at the top of one")
    with tempfile.TemporaryDirectory() as scratch:
        _gather(source := Path(scratch) / "source")
        options = ["--fail-on-warning", "--quiet", "--conf-dir=docs", f"--doctree-dir={scratch}"]
        status = build_main([*options, str(source), str(out)])
    if not status:
        print(f"The manual is at {out / 'index.html'}")
    return status


def _gather(source: Path) -> None:
    """The README is the front page, and each row of its table of pages is a part of the menu."""
    shutil.copytree("docs", source / "docs")
    (source / "api").mkdir()
    for name, page in (pages := reference.pages()).items():
        (source / f"api/{name}.rst").write_text(page, "utf-8")
    readme = Path("README.md").read_text("utf-8")
    rows = _ROW.findall(readme.partition("\n## Manual\n")[2])
    menus = [_menu(caption, links) for caption, row in rows if (links := _LINK.findall(row))]
    menus.append(_menu("API reference", (f"api/{name}" for name in pages)))
    (source / "index.md").write_text("\n".join([readme, *menus]), "utf-8")


def _menu(caption: str, pages: Iterable[str]) -> str:
    return "\n".join(["```{toctree}", ":hidden:", f":caption: {caption}", *pages, "```"])


sys.exit(main())
