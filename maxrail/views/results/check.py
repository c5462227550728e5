"""The result of `check`, for people and as JSON."""

from collections import Counter
from collections.abc import Iterator, Mapping
from fractions import Fraction

from rich.text import Text

from maxrail.checking.baseline import Change
from maxrail.checking.gate import Check
from maxrail.network.findings import Finding
from maxrail.network.names import counted
from maxrail.views.json_output import Json, with_exact
from maxrail.views.terminal import Blocks, Unwrapped, figure, in_minutes, lines, plain, table

DEFAULT_FINDINGS = 10
Checked = Mapping[str, Check]
"""Each file's result, by its name."""


def check_blocks(checked: Checked, top: int | None) -> Blocks:
    """Each file's outcome, then up to `top` findings of each code, then what changed."""
    for file, result in checked.items():
        style = "bold green" if result.passed else "bold red"
        heading = Text.assemble((outcome(result), style), " ", plain(f"{file}: {summary(result)}"))
        # Unwrapped, so that editors and CI logs can follow each position.
        yield Unwrapped(lines(heading, *_finding_lines(result, top)))
        if _times_may_mend(result):
            yield Unwrapped(
                plain(f"'maxrail repair {file}' seeks the nearest times that pass.", "dim")
            )
        if result.changes:
            headers = ("Figure", ">Baseline", ">Now", ">Change")
            yield table("Against the baseline", headers, map(_change_cells, result.changes))
    if len(checked) > 1:
        yield plain(passed_count_text(checked), "bold")


def _times_may_mend(result: Check) -> bool:
    timed = result.stability is not None and result.stability.realizable is not None
    errors = {found.code for found in result.findings if found.severity == "error"}
    return timed and bool(errors - {"regression", "slow-settling", "high-occupation"})


def outcome(result: Check) -> str:
    """PASS or FAIL."""
    return "PASS" if result.passed else "FAIL"


def summary(result: Check) -> str:
    """The counts of findings, then the main figures."""
    counts = Counter(found.severity for found in result.findings)
    parts = [counted(counts[severity], severity) for severity in sorted(counts)]
    if stability := result.stability:
        if stability.verdict is not None:
            parts.append(stability.verdict.replace("-", " "))
        for name, value in (("cycle time", stability.cycle_time), ("margin", stability.margin)):
            if value is not None:
                parts.append(f"{name} {in_minutes(value)}")
    return ", ".join(parts) or "no findings"


def passed_count_text(checked: Checked) -> str:
    """How many files passed."""
    passed = sum(result.passed for result in checked.values())
    return f"{passed:,} of {counted(len(checked), 'file')} passed."


def finding_line(found: Finding) -> str:
    """`file:line:column: severity: message [code]`."""
    return f"{found.position}: {found.severity}: {found.message} [{found.code}]"


def _finding_lines(result: Check, top: int | None) -> Iterator[Text]:
    seen: Counter[str] = Counter()
    for found in result.findings:
        seen[found.code] += 1
        if top is None or seen[found.code] <= top:
            line, start = plain(finding_line(found)), len(plain(f"{found.position}: "))
            colour = "red" if found.severity == "error" else "yellow"
            line.stylize(colour, start, start + len(found.severity))
            yield line
    for code, count in seen.items():
        if top is not None and count > top:
            yield plain(f"... and {count - top:,} more of {code}. Use --top N or --all.", "dim")


def _change_cells(change: Change) -> tuple[str, str, str, str]:
    before, after = change.before, change.after
    difference = "" if before == after else "changed"
    if isinstance(before, Fraction | int) and isinstance(after, Fraction | int) and before != after:
        difference = f"{'+' if after > before else ''}{figure(after - before)}"
    return (
        change.figure[0].upper() + change.figure[1:],
        before if isinstance(before, str) else figure(before),
        after if isinstance(after, str) else figure(after),
        difference,
    )


def check_json(checked: Checked) -> Json:
    """Whether all passed, every finding, and each file's figures."""
    return {
        "passed": all(result.passed for result in checked.values()),
        "findings": [
            finding_json(found) for result in checked.values() for found in result.findings
        ],
        "files": [_file_json(file, result) for file, result in checked.items()],
    }


def finding_json(found: Finding) -> Json:
    """One finding, with where it is."""
    return {
        "file": found.position.file,
        "line": found.position.line or None,
        "column": found.position.column or None,
        "code": found.code,
        "severity": found.severity,
        "message": found.message,
        "shortfall": found.shortfall,
    }


def _file_json(file: str, result: Check) -> Json:
    stability = result.stability
    return {
        "file": file,
        "passed": result.passed,
        "verdict": stability.verdict if stability else None,
        **with_exact("cycle_time", stability.cycle_time if stability else None),
        **with_exact("margin", stability.margin if stability else None),
        "changes": [
            {"figure": change.figure, "before": change.before, "after": change.after}
            for change in result.changes
        ],
        "notes": result.notes,
    }
