"""Writes small railML documents."""

from maxrail.formats.railml.reader import read_railml
from maxrail.formats.source import Source
from maxrail.network.units import MINUTE

NAMESPACE = 'xmlns="http://www.railml.org/schemas/2013"'


def tag(element, *children, **attributes):
    written = "".join(f' {key}="{value}"' for key, value in attributes.items() if value is not None)
    return f"<{element}{written}>{''.join(children)}</{element}>\n"


def clock(time):
    """Minutes after midnight, or text as it is."""
    return f"{time // 60:02}:{time % 60:02}:00" if isinstance(time, int) else time


def call(at, arr=None, dep=None, *more, kind="stop", run=None, dwell=None, track=None, **details):
    """`run` and `track` are those to the next point."""
    children = [tag("times", scope="scheduled", arrival=clock(arr), departure=clock(dep)), *more]
    if run or track:
        onward = tag("trackRef", ref=track) if track else "", tag("runTimes", minimalTime=run)
        children.append(tag("sectionTT", *onward))
    if dwell:
        children.append(tag("stopDescription", tag("stopTimes", minimalTime=dwell)))
    return tag("ocpTT", *children, ocpRef=f"ocp_{at}", ocpType=kind, **details)


def part(name, *calls, days=None, **details):
    period = tag("operatingPeriodRef", ref=days) if days else ""
    return tag("trainPart", period, tag("ocpsTT", *calls), id=name, **details)


def hop(name, start, end, leaves, takes=20, **details):
    return part(name, call(start, dep=leaves), call(end, leaves + takes), **details)


def train(number, *stages, kind="operational", **details):
    """A stage is the ids of its parts, with spaces between them."""
    sequences = [
        tag(
            "trainPartSequence",
            *(tag("trainPartRef", ref=p, position=n) for n, p in enumerate(stage.split(), start=1)),
            sequence=place,
        )
        for place, stage in enumerate(stages, start=1)
    ]
    return tag("train", *sequences, id=f"tr_{number}", type=kind, trainNumber=number, **details)


def rostering(*blocks, circulations=(), **details):
    """A block is the ids of its parts, with spaces between them. Blocks count from 0."""
    parts = [p for block in blocks for p in block.split()]
    written = [
        tag(
            "block",
            *(
                tag("blockPartSequence", tag("blockPartRef", ref=f"bp_{p}"), sequence=n)
                for n, p in enumerate(block.split(), start=1)
            ),
            id=f"b{number}",
        )
        for number, block in enumerate(blocks)
    ]
    chained = [tag("circulation", blockRef=f"b{a}", nextBlockRef=f"b{b}") for a, b in circulations]
    return tag(
        "rostering",
        tag("blockParts", *(tag("blockPart", id=f"bp_{p}", trainPartRef=p) for p in parts)),
        tag("blocks", *written),
        tag("circulations", *chained),
        **details,
    )


def point(code, /, *children, **details):
    return tag("ocp", *children, id=f"ocp_{code}", **({"code": code} | details))


def document(parts, trains=(), *, points=None, more="", rosterings=(), version="2.2"):
    points = [point(code) for code in "ABCD"] if points is None else points
    timetable = more, tag("trainParts", *parts), tag("trains", *trains)
    return (
        f'<?xml version="1.0" encoding="UTF-8"?>\n<railml version="{version}" {NAMESPACE}>\n'
        + tag("infrastructure", tag("operationControlPoints", *points))
        + tag("timetable", *timetable, tag("rosterings", *rosterings))
        + "</railml>\n"
    )


def written(folder, text, name="plan.xml"):
    (folder / name).write_bytes(text if isinstance(text, bytes) else text.encode())
    return folder / name


def read(folder, text, name="plan.xml"):
    return read_railml(Source(written(folder, text, name)))


def calls_of(trip, *fields):
    """Some fields of each call, with times in minutes."""

    def shown(value):
        return value / MINUTE if type(value) is int else value

    return [tuple(shown(getattr(each, field)) for field in fields) for each in trip.calls]
