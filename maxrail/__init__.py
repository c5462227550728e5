"""Is this periodic railway timetable stable, and why? Exact answers from max-plus algebra.

The public API is the names in `__all__`, here and in `maxrail.algebra`. Times are minutes, as
`fractions.Fraction`.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from maxrail.analysis.checking.gate import check
    from maxrail.analysis.cycle import cycle_time
    from maxrail.analysis.delay import propagate
    from maxrail.analysis.evolution import evolve
    from maxrail.analysis.recovery import recovery
    from maxrail.analysis.sensitivity import sensitivity
    from maxrail.analysis.simulation.simulate import simulate
    from maxrail.analysis.stability import analyze
    from maxrail.dispatch.controller import plan_dispatch
    from maxrail.formats.load import import_timetable, load, save
    from maxrail.model.build import build_graph
    from maxrail.model.graph import EventGraph
    from maxrail.network.findings import DeadlockError, InfeasibleError, InputError, MaxrailError
    from maxrail.network.schema import Network
    from maxrail.planning.fleet import plan_fleet
    from maxrail.planning.timetable import plan_timetable
    from maxrail.views.report.page import html_report

__version__ = "0.1.0"

__all__ = [
    "DeadlockError",
    "EventGraph",
    "InfeasibleError",
    "InputError",
    "MaxrailError",
    "Network",
    "analyze",
    "build_graph",
    "check",
    "cycle_time",
    "evolve",
    "html_report",
    "import_timetable",
    "load",
    "plan_dispatch",
    "plan_fleet",
    "plan_timetable",
    "propagate",
    "recovery",
    "save",
    "sensitivity",
    "simulate",
]

# Each name is imported on first use, so that a command loads only what it needs.
_HOMES = {
    "DeadlockError": "network.findings",
    "EventGraph": "model.graph",
    "InfeasibleError": "network.findings",
    "InputError": "network.findings",
    "MaxrailError": "network.findings",
    "Network": "network.schema",
    "analyze": "analysis.stability",
    "build_graph": "model.build",
    "check": "analysis.checking.gate",
    "cycle_time": "analysis.cycle",
    "evolve": "analysis.evolution",
    "html_report": "views.report.page",
    "import_timetable": "formats.load",
    "load": "formats.load",
    "plan_dispatch": "dispatch.controller",
    "plan_fleet": "planning.fleet",
    "plan_timetable": "planning.timetable",
    "propagate": "analysis.delay",
    "recovery": "analysis.recovery",
    "save": "formats.load",
    "sensitivity": "analysis.sensitivity",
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
