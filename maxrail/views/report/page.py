"""The report: its parts, gathered for the template."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from pathlib import Path
from typing import Any

import jinja2

from maxrail.checking.overview import Overview, overview
from maxrail.compile.as_graph import as_graph
from maxrail.graph.event_graph import EventGraph
from maxrail.network.schema import Network
from maxrail.network.units import Minutes
from maxrail.views.report import tables
from maxrail.views.report.spreading import spreading_data
from maxrail.views.results.delay import given_delays, outcome, remarks
from maxrail.views.results.stability import main_figures
from maxrail.views.scenes import diagram, network_map
from maxrail.views.terminal import visible
from maxrail.views.wording.baseline_notes import baseline_notes
from maxrail.views.wording.verdict import next_step, verdict_sentences, verdict_word


def html_report(
    graph: EventGraph | Network,
    *,
    via: Sequence[str] = (),
    delays: Mapping[str, Minutes] | None = None,
    max_wait: Minutes | None = None,
) -> str:
    """A whole page on a timetable, for people who will never open a terminal.

    `via` names the stations of the time-distance diagram. `delays` and `max_wait` are those of
    `propagate`. By default the diagram follows the critical circuit, and a train on it is late.
    """
    graph = as_graph(graph)
    return page_of(overview(graph, via, delays, max_wait))


def page_of(facts: Overview) -> str:
    """The HTML page for an overview."""
    graph, result = facts.graph, facts.stability
    circuit = result.critical_circuit or result.deadlock
    scene = network_map.map_scene(graph, facts.geography, circuit)
    parts: dict[str, Any] = {
        "name": graph.network.name or Path(graph.network.position.file).name or "Timetable",
        "verdict": result.verdict or "none",
        "verdict_word": verdict_word(result).capitalize(),
        "sentences": verdict_sentences(graph, result, facts.bottleneck),
        "next_step": next_step(graph, result, commands=False),
        "figures": list(main_figures(graph, result, "departure")),
        "caveats": [*result.lacks, *result.assumptions],
        "circuit_name": "Deadlock" if result.deadlock else "Critical circuit",
        "width": network_map.WIDTH,
        "map": scene,
        "circuit": tables.circuit_table(facts),
        "findings": tables.findings_table(facts),
        "limits": tables.limits_table(facts),
    }
    if facts.corridor and len(facts.corridor.distance) > 1:
        window = diagram.usual_window(graph, facts.geography, facts.corridor)
        critical = set(circuit.processes if circuit else ())
        parts["diagram"] = diagram.diagram_scene(
            graph, facts.geography, facts.corridor, window, critical=critical
        )
    if facts.delay is not None:
        parts["caveats"] += baseline_notes(graph, facts.delay.period)
        parts["delay"] = {
            "sentences": [
                given_delays(graph, facts.delay),
                outcome(facts.delay),
                *remarks(graph, facts.delay),
            ],
            "data": spreading_data(facts, scene),
            "trains": tables.late_trains_table(facts),
        }
    return _environment().get_template("report.html").render(parts)


def _environment() -> jinja2.Environment:
    def shown(value: object) -> object:
        return (
            visible(value)
            if type(value) is str
            else float(value)
            if isinstance(value, Fraction)
            else value
        )

    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        finalize=shown,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["polyline"] = lambda points: " ".join(f"{x},{y}" for x, y in points)
    return environment
