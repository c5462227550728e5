"""The report: its parts, gathered for the template."""

import re
from collections.abc import Mapping, Sequence
from fractions import Fraction
from pathlib import Path
from typing import Any

import jinja2

from maxrail.checking.overview import Overview, overview
from maxrail.compile.as_graph import as_graph
from maxrail.graph.event_graph import EventGraph
from maxrail.network.schema import Network
from maxrail.network.units import Minutes, percent_text
from maxrail.views.report import tables
from maxrail.views.report.spreading import spreading_data
from maxrail.views.results import capacity
from maxrail.views.results.delay import given_delays, outcome, remarks
from maxrail.views.results.stability import main_figures
from maxrail.views.scenes import colours, diagram, network_map, platform_chart
from maxrail.views.scenes.occupation_map import occupation_scene
from maxrail.views.terminal import visible
from maxrail.views.wording.baseline_notes import baseline_notes
from maxrail.views.wording.title import title_of
from maxrail.views.wording.verdict import next_step, verdict_sentences, verdict_word

_FOR_THE_TERMINAL = re.compile(r"(?<=\. )(--[a-z]|'maxrail ).*?(\.( |$)|$)")
_MAIN_FIGURES = ("Cycle time", "Utilization", "Margin", "Realizable")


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
    scene = network_map.map_scene(
        graph, facts.geography, result.critical_circuit or result.deadlock
    )
    assumed = [*result.assumptions, *facts.capacity.assumptions]
    assumed += baseline_notes(graph, facts.delay.period) if facts.delay else ()
    parts: dict[str, Any] = {
        "name": title_of(graph),
        "verdict": result.verdict or "none",
        "verdict_word": verdict_word(result).capitalize(),
        "sentences": verdict_sentences(graph, result, facts.bottleneck),
        "next_step": next_step(graph, result, commands=False),
        "figures": _figures(facts),
        "lacks": _for_readers(result.lacks),
        "assumed": _for_readers([note for note in assumed if note not in result.lacks]),
        "circuit_name": "Deadlock" if result.deadlock else "Critical circuit",
        "width": network_map.WIDTH,
        "map": scene,
        "circuit": tables.circuit_table(facts),
        "findings": tables.findings_table(facts),
        "limits": tables.limits_table(facts),
        "diagram": _diagram(facts),
        "occupation": _occupation(facts),
        "platforms": _platforms(facts),
        "delay": _delay(facts, scene),
    }
    return _environment().get_template("report.html").render(parts)


def _for_readers(notes: Sequence[str]) -> list[str]:
    """Each note once, without its advice on flags and commands."""
    return list(dict.fromkeys(_FOR_THE_TERMINAL.sub("", note).strip() for note in notes))


def _figures(facts: Overview) -> list[tuple[str, str, str]]:
    figures = main_figures(facts.graph, facts.stability, "departure")
    shown = [
        (title, value.partition(" (")[0], meaning)
        for title, value, meaning in figures
        if title in _MAIN_FIGURES
    ]
    if facts.trains:
        shown.append(("Fleet", f"{facts.trains:,}", "trains in service"))
    for use in facts.capacity.resources[:1]:
        if use.occupation is not None:
            shown.append(("Fullest", percent_text(use.occupation, 0), use.name))
    return shown


def _diagram(facts: Overview) -> diagram.DiagramScene | None:
    if facts.corridor is None or len(facts.corridor.distance) < 2:
        return None
    where = facts.graph, facts.geography, facts.corridor
    circuit = facts.stability.critical_circuit or facts.stability.deadlock
    return diagram.diagram_scene(
        *where,
        diagram.usual_window(*where),
        critical=set(circuit.processes if circuit else ()),
        conflicts=facts.conflicts,
    )


def _occupation(facts: Overview) -> dict[str, Any] | None:
    if not facts.capacity.resources:
        return None
    return {
        "sentence": capacity.headline(facts.capacity),
        "scene": occupation_scene(facts.graph, facts.geography, facts.capacity),
        "bands": colours.BANDS,
        "of_period": facts.capacity.period is not None,
        "table": tables.occupation_table(facts),
    }


def _platforms(facts: Overview) -> dict[str, Any] | None:
    if facts.platforms is None:
        return None
    which = "fullest" if facts.platforms.platforms else "busiest"
    summary = platform_chart.platform_summary(facts.graph, facts.platforms)
    return {
        "plan": facts.platforms,
        "sentence": f"This is the {which} station. {summary}",
        "scene": platform_chart.platform_scene(facts.graph, facts.platforms),
    }


def _delay(facts: Overview, scene: network_map.MapScene) -> dict[str, Any] | None:
    if facts.delay is None:
        return None
    graph, delay = facts.graph, facts.delay
    return {
        "sentences": [given_delays(graph, delay), outcome(delay), *remarks(graph, delay)],
        "data": spreading_data(facts, scene),
        "trains": tables.late_trains_table(facts),
    }


def _environment() -> jinja2.Environment:
    def shown(value: object) -> object:
        if type(value) is str:
            return visible(value)
        return float(value) if isinstance(value, Fraction) else value

    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        finalize=shown,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["polyline"] = lambda points: " ".join(f"{x},{y}" for x, y in points)
    return environment
