"""What `plan_fleet` finds."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from maxrail.analysis.stability.circuit import Circuit
from maxrail.graph.event_graph import EventGraph
from maxrail.network.edits import Edit
from maxrail.network.findings import Finding
from maxrail.network.schema import Network


@dataclass(frozen=True, kw_only=True)
class FleetStep:
    """The best that was found for one size of fleet."""

    trains: int
    cycle_time: Fraction | None
    """In minutes. None with no circuit, or if these trains must deadlock or have no room."""
    added: Mapping[str, int]
    """The change from the network as given, by line id, or by a process's name or ends."""
    optimal: bool
    """Whether it is proven that no placement of that many trains is better, given the fleet's
    `assumptions`."""
    critical_circuit: Circuit | None = field(repr=False)
    bottleneck: str | None = field(repr=False)
    """That circuit in station names."""
    any_order: bool = False
    """Whether it is proven too that no other order of trains is better."""
    places: Mapping[str, int] = field(default_factory=dict, repr=False)
    """`added` in a planner's words, with the end of the line at which each train stands."""


@dataclass(frozen=True, kw_only=True)
class Fleet:
    """A step for each size of fleet. The last is the answer."""

    steps: tuple[FleetStep, ...]
    trains: int
    cycle_time: Fraction | None
    """With `trains`, of the network as given."""
    floor: Fraction | None
    """A cycle time that no number of trains can beat in this order of trains, if there is one."""
    floor_reason: str | None
    """What sets it, in a sentence."""
    labels: Mapping[str, str] = field(repr=False)
    """Each place of `added` in a planner's words."""
    network: Network = field(repr=False, compare=False)
    """With the last step's fleet, for `save`."""
    graph: EventGraph = field(repr=False, compare=False)
    """Of the network as given."""
    floor_any_order: bool = False
    """Whether the floor holds for every order of trains."""
    target: Fraction | None = None
    lower_bound: int | None = None
    """For a `target`, the trains that the lines' own work needs in any order."""
    assumptions: tuple[str, ...] = field(default=(), repr=False)
    """The limits within which the search ran."""
    untried: tuple[str, ...] = ()
    """The stations at which the network could not say that a spare train stands at some turn.
    `optimal` leaves those placements out."""
    edits: tuple[Edit, ...] = field(default=(), repr=False)
    """How `network` differs from the one given."""
    retimed: tuple[str, ...] = field(default=(), repr=False)
    """If times had to move for `network` to pass `check`, what happened to them."""
    findings: tuple[Finding, ...] = field(default=(), repr=False)
    """Why `check` fails `network`. Empty if it passes."""
