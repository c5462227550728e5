"""What a program can rely on in maxrail, as plain data: flags, JSON keys, signatures and fields.

Each description maps a name to the facts that hold of it. A later release may add names and facts.
"""

import dataclasses
import inspect
import json
from collections import defaultdict
from collections.abc import Mapping
from enum import Enum
from pathlib import Path

from typer.main import get_command

import maxrail
from tests.support import LINTIM_FILES, build_app, case_path, run

# Commands that between them print every documented JSON key. `@name` is an example network.
JSON_COMMANDS = [
    "analyze @helsinki-turku",
    "analyze @two-stations",
    "analyze short-run.yaml",
    "analyze deadlock.yaml",
    "check short-run.yaml",
    "check @shuttle --baseline short-run.yaml",
    "delay @helsinki-turku --train IC --minutes 10",
    "delay short-run.yaml --train S",
    "delay transfer.yaml --train F --minutes 9 --max-wait 1",
    "sensitivity @helsinki-turku",
    "sensitivity @helsinki-turku --period 50",
    "recovery @shuttle",
    "recovery @shuttle --impact S/A/dep/out",
    "recovery @helsinki-turku --period 50",
    "simulate transfer.yaml --runs 4 --periods 4 --warmup 1 --max-wait 1 --jobs 1",
    "timetable @helsinki-turku --period 56",
    "fleet @helsinki-turku --add 1",
    "evolve @two-stations",
    "model @shuttle",
    "model @two-stations --first-order",
    "model @two-stations --counter",
    "dispatch @three-trains --plans",
    "dispatch @three-trains --block 2:0-20",
    "import lintim -o imported.yaml --force",
    "show @branch",
    "capacity @branch",
    "repair short-run.yaml",
    "repair transfer.yaml --min-buffer 2",
    "timetable transfer.yaml --search --move all",
    "delay @branch --train RB --minutes 5 --dispatch",
    "compare @shuttle @shuttle --runs 4 --periods 4 --warmup 1",
]

INPUTS = {
    "short-run.yaml": """
period: 60
lines:
  S:
    trains: 1
    turn: 12
    stops: [{at: A, dep: 8:00}, {at: B, run: 25, arr: 8:22}]
    return: {dep: 8:35}
""",
    "deadlock.yaml": "processes: [{from: a, to: b, min: 1}, {from: b, to: a, min: 1}]",
    "transfer.yaml": """
period: 60
defaults: {turn: 4}
lines:
  F: {stops: [{at: A, dep: 0}, {at: B, arr: 20}], return: {dep: 30}}
  R: {stops: [{at: B, dep: 24}, {at: C, arr: 44}], return: {dep: 54}}
connections: [{at: B, from: F, to: R, time: 3}]
""",
    "broken.yaml": "period: soon",
    **{f"lintim/{name}": text for name, text in LINTIM_FILES.items()},
}

# The keys of these JSON objects are the user's ids.
_BY_ID = {"eigenvector", "times", "lines", "stations", "added", "recovery", "arrivals", "trips"}
_PUBLIC_MEMBERS = {
    "Network": ["name", "period", "notes"],
    "EventGraph": [
        *("from_arrays", "to_networkx", "event_ids", "event_count", "process_count"),
        *("order", "period", "assumptions"),
    ],
}


def run_line(line):
    """Run a command line, in which `@name` is an example network."""
    return run(*(case_path(word[1:]) if word[0] == "@" else word for word in line.split()))


def flags():
    """Each flag of each command: is it a switch, may it be repeated, what may it be?"""
    program = get_command(build_app())
    found = {}
    for name, command in {"maxrail": program, **program.commands}.items():
        for parameter in command.params:
            facts = ["switch" if getattr(parameter, "is_flag", False) else "value"]
            facts += ["repeats"] * (parameter.multiple or parameter.nargs == -1)
            facts += ["optional"] * (not parameter.required)
            if isinstance(parameter.default, Enum):
                facts.append(f"default {parameter.default.value}")
                facts += [f"may be {choice.value}" for choice in type(parameter.default)]
            if parameter.param_type_name == "argument":
                found.setdefault(f"{name} argument", facts)
            else:
                found.update({f"{name} {flag}": facts for flag in parameter.opts})
    return found


def json_keys(line):
    """The path of each key that a command prints, with the types of its values."""
    found = defaultdict(set)

    def visit(path, value):
        if isinstance(value, dict):
            by_id = path.rpartition(".")[2] in _BY_ID
            for key, inner in value.items():
                visit(f"{path}.{'*' if by_id else key}", inner)
        elif isinstance(value, list):
            for inner in value:
                visit(f"{path}[]", inner)
        kinds = found[path]
        if value is not None:
            kinds.add("number" if type(value) in (int, float) else type(value).__name__)

    output = "--format json" if line.startswith("check") else "--json"
    visit("", json.loads(run_line(f"{line} {output}").stdout))
    return {path: sorted(kinds) for path, kinds in found.items() if path}


def signatures():
    """Each public name, and how each argument of a public function may be passed."""
    found = {}
    public = {
        f"{module.__name__}.{name}": getattr(module, name)
        for module in (maxrail, maxrail.algebra)
        for name in module.__all__
    }
    for method in ("from_arrays", "to_networkx"):
        public[f"maxrail.EventGraph.{method}"] = getattr(maxrail.EventGraph, method)
    for name, value in public.items():
        if inspect.isclass(value):
            bases = [base for base in value.__mro__[1:] if issubclass(base, Exception)]
            found[name] = [f"is a {base.__name__}" for base in bases]
            continue
        parameters = inspect.signature(value).parameters.values()
        needed = [p.name for p in parameters if p.default is p.empty]
        found[name] = [f"needs {', '.join(needed)}"]
        for place, parameter in enumerate(parameters):
            facts = ["by keyword"] * (parameter.kind != parameter.POSITIONAL_ONLY)
            facts += [f"at position {place}"] * (parameter.kind != parameter.KEYWORD_ONLY)
            if parameter.default is not parameter.empty:
                facts.append("optional")
                # None stands for "the usual", which a later release may spell out, and back.
                facts += [f"default {parameter.default!r}"] * (parameter.default is not None)
            found[f"{name}({parameter.name})"] = facts
    return found


def results():
    """What each public function returns or raises for some example, by the function's name."""
    network = maxrail.load(case_path("helsinki-turku"))
    graph = maxrail.build_graph(network)
    short, transfer = (
        maxrail.build_graph(maxrail.load(name)) for name in ("short-run.yaml", "transfer.yaml")
    )
    trips = maxrail.load(case_path("three-trains"))
    return {
        "load": [network],
        "build_graph": [graph],
        "analyze": [maxrail.analyze(graph), maxrail.analyze(short)],
        "cycle_time": [maxrail.cycle_time(graph)],
        "check": [maxrail.check(short), maxrail.check(short, baseline=graph)],
        "propagate": [maxrail.propagate(transfer, {"F/A/dep/out": 9}, max_wait=1)],
        "sensitivity": [maxrail.sensitivity(graph), maxrail.sensitivity(short)],
        "recovery": [maxrail.recovery(graph)],
        "simulate": [maxrail.simulate(transfer, runs=4, periods=4, warmup=1, max_wait=1)],
        "evolve": [maxrail.evolve(graph)],
        "plan_timetable": [maxrail.plan_timetable(network)],
        "plan_fleet": [maxrail.plan_fleet(network, add=1)],
        "plan_dispatch": [
            maxrail.plan_dispatch(trips, list_plans=True),
            maxrail.plan_dispatch(trips, blocks=[("2", 0, 20)]),
        ],
        "capacity": [maxrail.capacity(graph)],
        "show_timetable": [maxrail.show_timetable(transfer)],
        "repair": [maxrail.repair(short.network), maxrail.repair(transfer.network, min_buffer=2)],
        "search_timetable": [maxrail.search_timetable(transfer.network, move="all")],
        "dispatch_delay": [maxrail.dispatch_delay(graph, {"IC/HKI/dep/out": 5})],
        "InputError": [_raised(maxrail.load, "broken.yaml")],
        "DeadlockError": [
            _raised(maxrail.cycle_time, maxrail.build_graph(maxrail.load("deadlock.yaml")))
        ],
    }


def _raised(function, argument):
    try:
        function(argument)
    except maxrail.MaxrailError as error:
        return error
    raise AssertionError(f"{function.__name__} raised nothing")


def result_fields():
    """The path of each field of each result, with the types of its values."""
    found = defaultdict(set)

    def visit(path, value):
        kinds = found[path]
        if path.count(".") > 4 or value is None:
            return
        if members := _members(value):
            for member in members:
                visit(f"{path}.{member}", getattr(value, member))
        elif callable(value):
            kinds.add("method")
        elif isinstance(value, Mapping):
            for inner in list(value.values())[:3]:
                visit(f"{path}[key]", inner)
        elif isinstance(value, tuple | list):
            for inner in value[:3]:
                visit(f"{path}[]", inner)
        elif type(value).__module__.partition(".")[0] != "maxrail":
            kinds.add(type(value).__name__)

    for name, examples in results().items():
        for example in examples:
            visit(name, example)
    return {path: sorted(kinds) for path, kinds in found.items()}


def _members(value):
    if type(value).__name__ in _PUBLIC_MEMBERS:
        return _PUBLIC_MEMBERS[type(value).__name__]
    if isinstance(value, Exception):
        return [name for name in ("findings", "events") if hasattr(value, name)]
    if dataclasses.is_dataclass(value) or hasattr(value, "_fields"):
        return [name for name in dir(value) if name[0] != "_" and not hasattr(tuple, name)]
    return []


def figures(path):
    """What a network file holds, and the figures that follow from it."""
    network = maxrail.load(path)
    if Path(path).stem.endswith("trips"):
        plan = json.loads(run("dispatch", path, "--json").stdout)
        return {"name": network.name, "arrivals": plan["arrivals"]}
    stability, model = (
        json.loads(run(command, path, "--json").stdout) for command in ("analyze", "model")
    )
    return {
        "name": network.name,
        **{key: stability[key] for key in ("verdict", "period", "cycle_time_exact", "margin")},
        "check": run("check", path).exit_code,
        "events": {event["id"]: event["time"] for event in model["events"]},
        "processes": sorted(
            "{from} > {to}: {kind} {min:g}, {tokens}".format(**row) for row in model["processes"]
        ),
    }
