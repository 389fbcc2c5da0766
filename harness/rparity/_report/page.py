"""A report as one self-contained page."""

from pathlib import Path

import jinja2

from rparity._printable import printable
from rparity._report import chart, wording
from rparity._report.summary import Report, counts, notes, remarks, worst_error


def as_html(report: Report) -> str:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    titles = {
        "failed": "Failures",
        "inconclusive": "Inconclusive",
        "not-run": "Not run",
        "passed": "Checks that held",
        "known-difference": "Known differences",
    }
    sections = [
        (status, title, [entry for entry in report["checks"] if entry["status"] == status])
        for status, title in titles.items()
    ]
    page = environment.get_template("page.html").render(
        report=report,
        counts=counts(report),
        remarks=remarks(report),
        notes=notes(report["checks"]),
        sections=[section for section in sections if section[2]],
        worst_error=worst_error,
        chart=chart,
        wording=wording,
        file_name=lambda path: Path(path).name,
    )
    return printable(page)
