"""A run in JUnit's XML, laid out as pytest does it."""

from collections.abc import Iterable
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, tostring

from rparity._printable import printable
from rparity._report.summary import Report, notes

_SKIPS = {"known-difference": "pytest.xfail", "not-run": "pytest.skip"}


def as_junit(report: Report, texts: Iterable[str]) -> str:
    """`texts` are each check's failure or reason."""
    root = Element("testsuites", name="pytest tests")
    suite = SubElement(root, "testsuite", name="pytest", errors="0")
    for check, text in zip(report["checks"], texts, strict=True):
        group = (
            Path(check.get("suite", report["suite"])).name.removesuffix(".py").replace("::", ".")
        )
        seconds = f"{check['seconds'].get('total', 0):.3f}"
        case = SubElement(suite, "testcase", classname=group, name=check["name"], time=seconds)
        SubElement(
            SubElement(case, "properties"), "property", name="rests_on", value=check["rests_on"]
        )
        if check["status"] in ("failed", "inconclusive") or check["blocked"]:
            label = "Inconclusive" if check["status"] == "inconclusive" else "Failed"
            SubElement(case, "failure", message=f"{label}: {text}").text = text
        elif check["status"] in _SKIPS:
            SubElement(case, "skipped", type=_SKIPS[check["status"]], message=text)
        said = [f"{check['status']}: {check['rests_on']}", *notes([check])]
        SubElement(case, "system-out").text = "\n".join(said)
    for total, tag in {"failures": "failure", "skipped": "skipped", "tests": "testcase"}.items():
        suite.set(total, str(len(list(suite.iter(tag)))))
    suite.attrib |= {"time": f"{report['seconds']:.3f}", "timestamp": report["finished"]}
    return printable('<?xml version="1.0" encoding="utf-8"?>' + tostring(root, "unicode"))
