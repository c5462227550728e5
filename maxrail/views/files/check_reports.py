"""The result of `check` for CI systems: GitHub annotations and JUnit XML."""

import os
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from maxrail.network.checks import UNREADABLE
from maxrail.network.findings import Finding
from maxrail.views.results.check import Checked, finding_line, overall, summary
from maxrail.views.terminal import visible


def github_text(checked: Checked) -> str:
    """A workflow command for each finding, which marks its line in the pull request."""
    rows = [_annotation(found) for result in checked.values() for found in result.findings]
    return "\n".join([*rows, overall(checked), ""])


def _annotation(found: Finding) -> str:
    file, line, column = found.position.file, found.position.line, found.position.column
    properties = {"file": file.replace(os.sep, "/"), "line": line, "col": column}
    listed = ",".join(
        f"{key}={_command_text(str(value)).replace(':', '%3A').replace(',', '%2C')}"
        for key, value in (properties | {"title": found.code}).items()
        if value
    )
    return f"::{found.severity} {listed}::{_command_text(found.message)}"


def _command_text(text: str) -> str:
    return visible(text.replace("%", "%25").replace("\r", "%0D").replace("\n", "%0A"))


def junit_text(checked: Checked) -> str:
    """A suite for each file and a case for each finding. A warning fails only a strict check."""
    root = Element("testsuites", name="maxrail check")
    for file, result in checked.items():
        name = visible(file)
        suite = SubElement(root, "testsuite", name=name)
        for found in result.findings:
            title = visible(f"{found.code} at {found.position}")
            case = SubElement(suite, "testcase", classname=name, name=title, file=name)
            if found.position.line:
                case.set("line", str(found.position.line))
            if found.severity == "warning" and not result.strict:
                detail = SubElement(case, "system-out")
            else:
                tag = "error" if found.code == UNREADABLE else "failure"
                detail = SubElement(case, tag, type=found.code, message=visible(found.message))
            detail.text = visible(finding_line(found))
        if not result.findings:
            case = SubElement(suite, "testcase", classname=name, name="check", file=name)
            SubElement(case, "system-out").text = summary(result)
    for element in (root, *root):
        for count, tag in (("tests", "testcase"), ("failures", "failure"), ("errors", "error")):
            element.set(count, str(sum(1 for _ in element.iter(tag))))
    indent(root)
    # In ASCII, so that every console and pipe carries it.
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root).decode()}\n'
