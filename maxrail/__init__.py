"""Is this periodic railway timetable stable, and why? Exact answers from max-plus algebra.

The public API is the names in `__all__`, here and in `maxrail.algebra`. Times are minutes, as
`fractions.Fraction`.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from maxrail.analysis.capacity.occupation import Capacity, capacity
    from maxrail.analysis.delay.propagation import Propagation, propagate
    from maxrail.analysis.robustness.recovery import Recovery, recovery
    from maxrail.analysis.robustness.sensitivity import Sensitivity, sensitivity
    from maxrail.analysis.schedule.evolution import Evolution, evolve
    from maxrail.analysis.schedule.printed import PrintedTimetable, show_timetable
    from maxrail.analysis.simulation.simulate import Simulation, simulate
    from maxrail.analysis.stability.circuit import Circuit
    from maxrail.analysis.stability.cycle_time import CycleTime, cycle_time
    from maxrail.analysis.stability.verdict import Stability, analyze
    from maxrail.checking.gate import Check, check
    from maxrail.formats.load import import_timetable, load, save
    from maxrail.formats.observed.reader import load_observations
    from maxrail.graph.event_graph import EventGraph
    from maxrail.network.findings import (
        DeadlockError,
        Finding,
        InfeasibleError,
        InputError,
        MaxrailError,
        Position,
    )
    from maxrail.network.observations import Observations
    from maxrail.network.schema import Network
    from maxrail.planning.calibration.calibrate import Calibration, calibrate
    from maxrail.planning.comparison.variants import Comparison, compare
    from maxrail.planning.dispatch.late.plan import DelayDispatch, dispatch_delay
    from maxrail.planning.dispatch.trips.plan import plan_dispatch
    from maxrail.planning.dispatch.trips.results import Dispatch
    from maxrail.planning.fleet.plan import plan_fleet
    from maxrail.planning.fleet.results import Fleet
    from maxrail.planning.timetable.drafts import build_graph
    from maxrail.planning.timetable.regular import plan_timetable
    from maxrail.planning.timetable.repair import repair
    from maxrail.planning.timetable.results import Repair, Timetable, TimetableSearch
    from maxrail.planning.timetable.search import search_timetable
    from maxrail.views.files.timetable import save_timetable
    from maxrail.views.report.page import html_report

__version__ = "0.2.0"

__all__ = [
    "Calibration",
    "Capacity",
    "Check",
    "Circuit",
    "Comparison",
    "CycleTime",
    "DeadlockError",
    "DelayDispatch",
    "Dispatch",
    "EventGraph",
    "Evolution",
    "Finding",
    "Fleet",
    "InfeasibleError",
    "InputError",
    "MaxrailError",
    "Network",
    "Observations",
    "Position",
    "PrintedTimetable",
    "Propagation",
    "Recovery",
    "Repair",
    "Sensitivity",
    "Simulation",
    "Stability",
    "Timetable",
    "TimetableSearch",
    "analyze",
    "build_graph",
    "calibrate",
    "capacity",
    "check",
    "compare",
    "cycle_time",
    "dispatch_delay",
    "evolve",
    "html_report",
    "import_timetable",
    "load",
    "load_observations",
    "plan_dispatch",
    "plan_fleet",
    "plan_timetable",
    "propagate",
    "recovery",
    "repair",
    "save",
    "save_timetable",
    "search_timetable",
    "sensitivity",
    "show_timetable",
    "simulate",
]

# Each name is imported on first use, so that a command loads only what it needs.
_HOMES = {
    "Calibration": "planning.calibration.calibrate",
    "Capacity": "analysis.capacity.occupation",
    "Check": "checking.gate",
    "Circuit": "analysis.stability.circuit",
    "Comparison": "planning.comparison.variants",
    "CycleTime": "analysis.stability.cycle_time",
    "DeadlockError": "network.findings",
    "DelayDispatch": "planning.dispatch.late.plan",
    "Dispatch": "planning.dispatch.trips.results",
    "EventGraph": "graph.event_graph",
    "Evolution": "analysis.schedule.evolution",
    "Finding": "network.findings",
    "Fleet": "planning.fleet.results",
    "InfeasibleError": "network.findings",
    "InputError": "network.findings",
    "MaxrailError": "network.findings",
    "Network": "network.schema",
    "Observations": "network.observations",
    "Position": "network.findings",
    "PrintedTimetable": "analysis.schedule.printed",
    "Propagation": "analysis.delay.propagation",
    "Recovery": "analysis.robustness.recovery",
    "Repair": "planning.timetable.results",
    "Sensitivity": "analysis.robustness.sensitivity",
    "Simulation": "analysis.simulation.simulate",
    "Stability": "analysis.stability.verdict",
    "Timetable": "planning.timetable.results",
    "TimetableSearch": "planning.timetable.results",
    "analyze": "analysis.stability.verdict",
    "calibrate": "planning.calibration.calibrate",
    "build_graph": "planning.timetable.drafts",
    "capacity": "analysis.capacity.occupation",
    "check": "checking.gate",
    "compare": "planning.comparison.variants",
    "cycle_time": "analysis.stability.cycle_time",
    "dispatch_delay": "planning.dispatch.late.plan",
    "evolve": "analysis.schedule.evolution",
    "html_report": "views.report.page",
    "import_timetable": "formats.load",
    "load": "formats.load",
    "load_observations": "formats.observed.reader",
    "plan_dispatch": "planning.dispatch.trips.plan",
    "plan_fleet": "planning.fleet.plan",
    "plan_timetable": "planning.timetable.regular",
    "propagate": "analysis.delay.propagation",
    "recovery": "analysis.robustness.recovery",
    "repair": "planning.timetable.repair",
    "search_timetable": "planning.timetable.search",
    "save": "formats.load",
    "save_timetable": "views.files.timetable",
    "sensitivity": "analysis.robustness.sensitivity",
    "show_timetable": "analysis.schedule.printed",
    "simulate": "analysis.simulation.simulate",
}


def __getattr__(name: str) -> Any:
    if name == "algebra":
        return import_module("maxrail.algebra")
    if name not in _HOMES:
        raise AttributeError(f"module 'maxrail' has no attribute {name!r}")
    return getattr(import_module(f"maxrail.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
