"""Does a timetable pass?"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction

from maxrail.analysis.stability.platforms import uncounted_platforms
from maxrail.analysis.stability.verdict import Stability, analyze
from maxrail.checking.baseline import Change, compare
from maxrail.checking.conflicts import conflict_findings
from maxrail.checking.figures import threshold_findings, verdict_findings
from maxrail.checking.occupation import occupation_findings, unchecked_occupation
from maxrail.checking.processes import process_findings
from maxrail.compile.as_graph import as_graph
from maxrail.graph.event_graph import EventGraph
from maxrail.network.checks import finding, parse_code, parse_utilization
from maxrail.network.findings import Finding
from maxrail.network.names import quoted
from maxrail.network.schema import Checks, Network
from maxrail.network.units import Minutes, decimal_text, to_millis


@dataclass(frozen=True, kw_only=True)
class Check:
    """What `check` finds. As a condition, it is true only if the timetable passed."""

    passed: bool
    findings: tuple[Finding, ...]
    """In file order."""
    strict: bool = False
    stability: Stability | None = None
    changes: tuple[Change, ...] = ()
    """Against the baseline, if there was one."""
    notes: tuple[str, ...] = ()
    """What could not be checked, and what was assumed."""

    def __bool__(self) -> bool:
        return self.passed

    @property
    def failures(self) -> tuple[Finding, ...]:
        """The findings that fail it."""
        return tuple(f for f in self.findings if self.strict or f.severity == "error")


def check(
    graph: EventGraph | Network,
    *,
    min_margin: Minutes | None = None,
    min_buffer: Minutes | None = None,
    max_utilization: float | Fraction | str | None = None,
    max_occupation: float | Fraction | str | None = None,
    max_settling: tuple[Minutes, Minutes] | None = None,
    baseline: EventGraph | Network | None = None,
    strict: bool = False,
    ignore: Iterable[str] = (),
) -> Check:
    """Find what is wrong with a timetable. It passes with no error, or if `strict`, no finding.

    A threshold given here replaces the network's own. `max_settling` is a delay, and the time
    within which it must settle at whichever departure it strikes.

    >>> result = check(EventGraph.from_arrays([0], [0], [58], [1], period=60), min_margin=3)
    >>> result.passed, [(found.code, int(found.shortfall)) for found in result.findings]
    (False, [('low-margin', 1)])
    """
    if isinstance(graph, Network) and graph.trips and not graph.repeats:
        return check_trips(graph, strict=strict, ignore=ignore)
    graph = as_graph(graph)
    baseline = None if baseline is None else as_graph(baseline)
    checks = with_thresholds(
        graph.network.checks,
        min_margin=min_margin,
        min_buffer=min_buffer,
        max_utilization=max_utilization,
        max_occupation=max_occupation,
        max_settling=max_settling,
        strict=strict,
        ignore=ignore,
    )
    return check_with(graph, checks, baseline)


def with_thresholds(
    checks: Checks,
    *,
    min_margin: Minutes | None = None,
    min_buffer: Minutes | None = None,
    max_utilization: float | Fraction | str | None = None,
    max_occupation: float | Fraction | str | None = None,
    max_settling: tuple[Minutes, Minutes] | None = None,
    strict: bool = False,
    ignore: Iterable[str] = (),
) -> Checks:
    """A network's thresholds, with those that were given to `check` in their place."""
    checks = _with_flags(checks, strict=strict, ignore=ignore)
    if min_margin is not None:
        checks = replace(checks, min_margin=to_millis(min_margin))
    if min_buffer is not None:
        checks = replace(checks, min_buffer=to_millis(min_buffer))
    if max_utilization is not None:
        checks = replace(checks, max_utilization=_share(max_utilization))
    if max_occupation is not None:
        checks = replace(checks, max_occupation=_share(max_occupation))
    if max_settling is not None:
        settling = to_millis(max_settling[0]), to_millis(max_settling[1])
        checks = replace(checks, max_settling=settling)
    return checks


def check_with(graph: EventGraph, checks: Checks, baseline: EventGraph | None = None) -> Check:
    """`check` by these thresholds alone."""
    result = analyze(graph)
    changes, regressions = (
        ((), []) if baseline is None else compare(graph, result, baseline, analyze(baseline))
    )
    findings = (
        *verdict_findings(graph, result),
        *process_findings(graph, checks.min_buffer),
        *conflict_findings(graph),
        *threshold_findings(graph, result, checks),
        *occupation_findings(graph, checks.max_occupation),
        *regressions,
        *graph.warnings,
    )
    return replace(
        _judge(graph.network, findings, checks),
        stability=result,
        changes=changes,
        notes=(*_unchecked(graph, result, checks), *graph.assumptions),
    )


def check_trips(network: Network, *, strict: bool, ignore: Iterable[str]) -> Check:
    """`check` for a network in which nothing repeats, and which so has no graph."""
    return _judge(network, (), _with_flags(network.checks, strict=strict, ignore=ignore))


def _share(value: float | Fraction | str) -> Fraction:
    return parse_utilization(decimal_text(value, 24) if isinstance(value, Fraction) else str(value))


def _with_flags(checks: Checks, *, strict: bool, ignore: Iterable[str]) -> Checks:
    codes = map(parse_code, [ignore] if isinstance(ignore, str) else ignore)
    return replace(checks, strict=strict or checks.strict, ignore=(*checks.ignore, *codes))


def _judge(network: Network, findings: Iterable[Finding], checks: Checks) -> Check:
    """Add what is wrong with the network as written, drop what is ignored, and decide."""
    if network.trips:
        from maxrail.planning.dispatch.trips.plan import trip_findings

        findings = (*findings, *trip_findings(network))
    kept = [f for f in (*findings, *_unused_stations(network)) if f.code not in checks.ignore]
    return Check(
        passed=not any(checks.strict or found.severity == "error" for found in kept),
        findings=tuple(sorted(kept, key=lambda found: found.position)),
        strict=checks.strict,
    )


def _unused_stations(network: Network) -> Iterator[Finding]:
    stops = (
        *(stop for line in network.lines for stop in line.stops + (line.back or ())),
        *(stop for trip in network.trips for stop in trip.stops),
    )
    used = {stop.at for stop in stops}.union(network.events.station_ids)
    for station in network.stations:
        if station.id not in used:
            message = f"No train stops at or passes {quoted(station.label)}. Use it, or remove it."
            yield finding("unused-station", station.position, message)


def _unchecked(graph: EventGraph, result: Stability, checks: Checks) -> Iterator[str]:
    if graph.period_ms is None and not result.deadlock:
        yield "With no period, stability, margin and utilization are not checked."
    elif checks.min_margin is not None and result.margin is None and not result.deadlock:
        yield "There is no margin to check."
    if checks.min_buffer and graph.time_ms is None:
        yield "With no timetable, buffers are not checked."
    if checks.max_occupation is not None:
        yield from unchecked_occupation(graph)
    if uncounted := uncounted_platforms(graph):
        yield uncounted
