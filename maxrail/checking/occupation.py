"""Findings about sections, stations and junctions that are too full."""

from collections.abc import Iterator
from fractions import Fraction

from maxrail.analysis.capacity.facilities import facilities_of
from maxrail.analysis.capacity.occupation import capacity, facility_of
from maxrail.graph.event_graph import EventGraph
from maxrail.network.checks import finding
from maxrail.network.findings import Finding
from maxrail.network.names import counted
from maxrail.network.tables import RESOURCE_KINDS
from maxrail.network.units import MINUTE, length_text, percent_text


def occupation_findings(graph: EventGraph, most: Fraction | None) -> Iterator[Finding]:
    """One for each resource that is occupied for more than the share `most` of the period."""
    if most is None or graph.period is None:
        return
    for use in capacity(graph).resources:
        excess, facility = use.occupied - most * graph.period, facility_of(use)
        if excess <= 0 or facility is None:
            continue
        position = facility.resource.position
        if not position.line:
            first = graph.occupations.rows(facility.resources[0])[0]
            position = graph.event_position(int(graph.occupations.entry[first]))
        message = (
            f"{use.name} is {percent_text(use.occupied / graph.period, 2)} occupied by "
            f"{counted(use.trains, 'train')}. For {percent_text(most, 2)}, they must need "
            f"{length_text(max(round(excess * MINUTE), 1))} less in a period."
        )
        yield finding("high-occupation", position, message, excess)


def unchecked_occupation(graph: EventGraph) -> Iterator[str]:
    """What a threshold on occupation could not see."""
    if graph.period is None:
        yield "With no period, occupation is not checked."
    elif not facilities_of(graph.occupations):
        yield "Occupation is not checked: no line has a section, headway, platforms or junction."
    elif (graph.of_kind(RESOURCE_KINDS) & graph.is_listed).any():
        yield "Occupation leaves out the headways and meets that are listed one by one."
