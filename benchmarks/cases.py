"""The benchmarks. Each yields rows, and may write in a scratch folder."""

import os
import subprocess
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from math import isclose
from pathlib import Path

import numpy as np
import yaml
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

import maxrail
from benchmarks.dispatching import delay_dispatch, dispatch
from benchmarks.feeds import feeds
from benchmarks.measure import Process, Row, Timed, compare, timed
from benchmarks.punctuality import calibration, reorder
from benchmarks.railway import railway, ring, write_lintim
from benchmarks.search import repair, search
from benchmarks.stations import stations
from maxrail.graph.event_graph import EventGraph
from maxrail.network.tables import ProcessKind
from maxrail.transform.rewrite import as_listed

ROOT = Path(__file__).parent.parent
SIZES = 4_000, 40_000, 400_000
READ_WITH_PANDAS = (
    "import pandas, sys; "
    "[pandas.read_csv(path, sep=';', header=None, skipinitialspace=True) for path in sys.argv[1:]]"
)
BARE_IMPORTS = "import numpy, typer, rich.console, yaml"


def afresh(work: Callable[[EventGraph], object], graph: EventGraph) -> Timed:
    """Work on a copy of the graph that has nothing cached."""
    return timed(lambda: work(replace(graph)))


def cycle_time(scratch: Path) -> Iterator[Row]:
    """Against Boost's solve, whose answer is compared too."""
    peer, source = scratch / "boost_ratio", Path(__file__).with_name("boost_ratio.cpp")
    subprocess.run(
        [os.environ.get("CXX", "c++"), "-O3", "-DNDEBUG", source, "-o", peer], check=True
    )
    graphs = [
        (
            f"{size:,} events, {'stable' if stable else 'unstable'}",
            aim,
            partial(railway, size, stable=stable),
        )
        for size, aim in zip(SIZES, (None, 0.7, 0.5), strict=True)
        for stable in (True, False)
    ]
    for name, aim, make in [*graphs, ("one ring of 100,000", None, partial(ring, 100_000))]:
        graph, answers = make(), []
        columns = np.stack([graph.source, graph.target, graph.minimum_ms, graph.tokens], axis=1)
        data = np.concatenate([[graph.event_count, graph.process_count], columns.ravel()]).tobytes()

        def boost(data: bytes = data, answers: list[float] = answers) -> float:
            ratio, seconds = map(float, subprocess.check_output(peer, input=data).split())
            answers.append(ratio / 60_000)
            return seconds

        exact = maxrail.cycle_time(graph).value
        figures = compare(afresh(maxrail.cycle_time, graph), boost, 5)
        agreement = (
            "same answer"
            if isclose(answers[0], exact)
            else f"Boost gives {answers[0]:.4f} for {exact}"
        )
        yield Row(f"Cycle time, {name}", "Boost's solve", aim, *figures, agreement)


def start_up(scratch: Path) -> Iterator[Row]:
    """Whole processes, against importing what every command needs."""
    networks = [("Helsinki-Turku", 1.8, [ROOT / "networks/helsinki-turku.yaml"])]
    swiss = Path(os.environ.get("MAXRAIL_DATA", scratch), "lintim/swiss-long-distance")
    if swiss.is_dir():
        networks.append(("Swiss, `--hold 3`", 3.5, [swiss, "--hold", 3]))
    for name, aim, arguments in networks:
        ours, bare = Process("-m", "maxrail", "analyze", *arguments), Process("-c", BARE_IMPORTS)
        compare(ours, bare, 1)
        yield Row(f"`analyze` {name}", "bare imports", aim, *compare(ours, bare, 15))


def reading(scratch: Path) -> Iterator[Row]:
    """A network file of events and processes."""
    path = scratch / "large.yaml"
    maxrail.save(as_listed(railway(24_000)), path)
    theirs = timed(lambda: yaml.load(path.read_bytes(), yaml.CSafeLoader))
    size = f"{path.stat().st_size / 1e6:.1f} MB"
    yield Row(
        "Reading a network file",
        "`yaml.load`, C loader",
        0.4,
        *compare(timed(lambda: maxrail.load(path)), theirs, 3),
        size,
    )


def recovery(scratch: Path) -> Iterator[Row]:
    """The whole matrix."""
    graph = railway(SIZES[0])
    rows = graph.arcs.outgoing
    slack = csr_array((graph.slack_ms[rows.arcs] * 1.0, graph.target[rows.arcs], rows.offsets))
    figures = compare(
        afresh(lambda g: maxrail.recovery(g).matrix, graph), timed(lambda: dijkstra(slack)), 3
    )
    yield Row("Recovery matrix, 4,000 events", "SciPy's Dijkstra from each", 0.3, *figures)


def simulation(scratch: Path) -> Iterator[Row]:
    """With its defaults. The peer only draws as many exponentials, from the same generator."""
    graph = railway(SIZES[0])
    random = np.random.Generator(np.random.SFC64(0))
    for kind, disturbed in (("run", graph.kind == ProcessKind.RUN), ("all", graph.kind >= 0)):
        drawn = np.empty((int(disturbed.sum()), 100), dtype=np.float32)
        draw = partial(random.standard_exponential, dtype=np.float32, out=drawn)
        theirs = timed(lambda draw=draw: [draw() is None for _ in range(70 * 10)])
        ours = afresh(partial(maxrail.simulate, disturb={kind: "exp:5%"}), graph)
        work = f"Simulation, 4,000 events, 1,000 runs, `{kind}=exp:5%`"
        yield Row(work, "drawing its numbers", 3, *compare(ours, theirs, 3))


def scaling(scratch: Path) -> Iterator[Row]:
    """Each against the same work on a network a tenth of the size."""
    small, middle, large = map(railway, SIZES)
    tenth, whole = (
        Process("-m", "maxrail", "analyze", write_lintim(graph, scratch / name), "--hold", 70)
        for name, graph in (("middle", middle), ("large", large))
    )
    figures = compare(whole, tenth, 3)
    yield Row(
        "`analyze` LinTim, 400,000 events",
        "40,000",
        15,
        *figures,
        f"{whole.peak_bytes / 1e9:.2f} GB",
    )
    tables = [scratch / "large" / f"{name}.csv" for name in ("Events", "Activities", "Timetable")]
    figures = compare(whole, Process("-c", READ_WITH_PANDAS, *tables), 3)
    yield Row("`analyze` LinTim, 400,000 events", "`pandas.read_csv` of its tables", 5, *figures)
    figures = compare(
        afresh(maxrail.analyze, ring(100_000)), afresh(maxrail.analyze, ring(10_000)), 3
    )
    yield Row("`analyze`, one ring of 100,000", "10,000", None, *figures)
    for larger, smaller in ((middle, small), (large, middle)):
        work, base = f"{larger.event_count:,} events", f"{smaller.event_count:,}"
        delay = partial(maxrail.propagate, delays={"1": 3})
        yield Row(
            f"A small delay, {work}",
            base,
            None,
            *compare(afresh(delay, larger), afresh(delay, smaller), 3),
        )
        late = [len(delay(graph).delays) for graph in (larger, smaller)]
        figures = compare(timed(partial(delay, larger)), timed(partial(delay, smaller)), 25)
        yield Row(
            f"The next delay, {work}", base, None, *figures, "{} and {} late events".format(*late)
        )


def sensitivity(scratch: Path) -> Iterator[Row]:
    """Every process's limit, against the same on a network a tenth of the size."""
    small, middle = (afresh(maxrail.sensitivity, railway(size)) for size in SIZES[:2])
    yield Row("`sensitivity`, 40,000 events", "4,000", 15, *compare(middle, small, 5))


BENCHMARKS = {
    case.__name__: case
    for case in (
        cycle_time,
        start_up,
        reading,
        feeds,
        recovery,
        simulation,
        reorder,
        calibration,
        scaling,
        sensitivity,
        stations,
        repair,
        search,
        dispatch,
        delay_dispatch,
    )
}
