"""The result of `check` for CI systems: GitHub annotations and JUnit XML."""

import os
import re
from bisect import bisect_right
from collections import Counter
from itertools import accumulate
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from maxrail.checking.gate import Check
from maxrail.network.checks import UNREADABLE
from maxrail.network.findings import Finding
from maxrail.views.results.check import Checked, finding_line, outcome, passed_count_text, summary
from maxrail.views.terminal import visible

_ANNOTATIONS_SHOWN = 10
# GitHub drops a job summary of more than 1 MiB.
_MOST_SUMMARY_BYTES = 900_000
_MARKDOWN = re.compile(r"[\\`*_\[\]<>|&~$]")


def github_text(checked: Checked) -> str:
    """A workflow command for each finding, which marks its line in the pull request.

    Where GitHub would not show them all, each file's count of each code follows.
    """
    findings = [found for result in checked.values() for found in result.findings]
    rows = list(map(_annotation, findings))
    if len(findings) > _ANNOTATIONS_SHOWN:
        rows.append(f"GitHub marks only {_ANNOTATIONS_SHOWN} errors and as many warnings. In all:")
        rows += [
            f"{outcome(result)} {visible(file)}: {summary(result)} ({_counts_by_code(result)})"
            for file, result in checked.items()
            if result.findings
        ]
    return "\n".join([*rows, passed_count_text(checked), ""])


def _counts_by_code(result: Check) -> str:
    counts = Counter(found.code for found in result.findings)
    return ", ".join(f"{count:,} {code}" for code, count in counts.most_common())


def github_summary(checked: Checked) -> str:
    """Markdown for the job's summary page: each file's outcome, then every finding."""
    rows = [
        "### maxrail check",
        "",
        passed_count_text(checked),
        "",
        "| | File | Result |",
        "|---|---|---|",
    ]
    rows += [_table_row(outcome(result), file, summary(result)) for file, result in checked.items()]
    findings = [found for result in checked.values() for found in result.findings]
    if findings:
        rows += ["", "| Where | Severity | Code | Finding |", "|---|---|---|---|"]
    rows += [
        _table_row(str(found.position), found.severity, found.code, found.message)
        for found in sorted(findings, key=lambda found: found.severity != "error")
    ]
    fitting = bisect_right(
        list(accumulate(len(row.encode()) + 1 for row in rows)), _MOST_SUMMARY_BYTES
    )
    cut = ["", f"... and {len(rows) - fitting:,} more in the log."] if fitting < len(rows) else []
    return "\n".join([*rows[:fitting], *cut, "", ""])


def _table_row(*cells: str) -> str:
    escaped = (_MARKDOWN.sub(r"\\\g<0>", visible(cell)) for cell in cells)
    return f"| {' | '.join(escaped)} |"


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
    titles: Counter[str] = Counter()
    for file, result in checked.items():
        name = visible(file)
        suite = SubElement(root, "testsuite", name=name)
        for found in result.findings:
            title = visible(f"{found.code} at {found.position}")
            # GitLab keeps only the first case of each name.
            titles[title] += 1
            title += f" ({titles[title]})" if titles[title] > 1 else ""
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
            case = SubElement(suite, "testcase", classname=name, name=f"check {name}", file=name)
            SubElement(case, "system-out").text = summary(result)
    for element in (root, *root):
        for count, tag in (("tests", "testcase"), ("failures", "failure"), ("errors", "error")):
            element.set(count, str(sum(1 for _ in element.iter(tag))))
    indent(root)
    # In ASCII, so that every console and pipe carries it.
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root).decode()}\n'
