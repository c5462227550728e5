"""The result of `compare`, for people, as JSON and as a table."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from math import ceil

from maxrail.network.names import counted, list_text
from maxrail.network.units import percent_text
from maxrail.planning.comparison.variants import Comparison, Difference, Variant, worth
from maxrail.views.files.csv_table import csv_text
from maxrail.views.json_output import Json
from maxrail.views.results.capacity import use_json
from maxrail.views.results.simulation import laws_text
from maxrail.views.terminal import Blocks, figure, in_minutes, lines, table
from maxrail.views.wording.shares import percent

DEFAULT_ROWS = 12
_SIDE_BY_SIDE = 4


def _delay(variant: Variant) -> str:
    if variant.mean_delay is None:
        return "-"
    return f"{variant.mean_delay:.2f}" + ", growing" * variant.growing


def _punctuality(variant: Variant) -> str:
    return "-" if variant.punctuality is None else percent(variant.punctuality)


def _places(value: float) -> int:
    """Two decimals, or more where that would hide a small amount."""
    return next((places for places in (2, 3) if abs(value) * 10**places >= 1), 4)


def _change(change: Difference | None, scale: int = 1) -> str:
    if change is None:
        return ""
    value, half = change.value * scale, (change.interval[1] - change.value) * scale
    if max(abs(value), half) < 0.00005 * scale:
        return "none"
    places = _places(max(abs(value), half))
    half = ceil(half * 10**places) / 10**places
    return f"{value:+.{places}f} ±{half:.{places}f}" + ", noise" * change.is_noise


def _verdict(variant: Variant) -> str:
    return (variant.verdict or "no period").replace("-", " ")


def _occupation(variant: Variant) -> str:
    use = variant.fullest
    if use is None:
        return "-"
    return in_minutes(use.occupied) if use.occupation is None else percent_text(use.occupation)


def _has_delays(result: Comparison) -> bool:
    return any(variant.mean_delay is not None for variant in result.variants)


def _method(result: Comparison) -> str:
    if not _has_delays(result):
        return "Times are minutes."
    return (
        f"Times are minutes. Delays are those of the {counted(result.arrivals, 'arrival')} in a "
        f"period that all variants share, over {counted(result.runs, 'run')} with "
        f"{laws_text(result.disturb, result.local_laws)}, and the same luck for each. "
        f"Punctual is at most "
        f"{in_minutes(result.late)} late. ± is the 95% interval: a change within it is noise."
        + " Where delays are growing, longer runs give worse figures."
        * any(variant.growing for variant in result.variants)
    )


def _against(variant: Variant, base: Variant) -> str:
    """What a variant gains or loses, as the end of a sentence."""
    effects = []
    if variant.verdict != base.verdict:
        effects.append(f"turns the verdict from {_verdict(base)} to {_verdict(variant)}")
    if variant.margin is not None and base.margin is not None and variant.margin != base.margin:
        more = variant.margin - base.margin
        effects.append(f"{'gains' if more > 0 else 'loses'} {in_minutes(abs(more))} of margin")
    elif variant.cycle_time and base.cycle_time and variant.cycle_time != base.cycle_time:
        verb = "cuts" if variant.cycle_time < base.cycle_time else "raises"
        effects.append(f"{verb} the cycle time to {in_minutes(variant.cycle_time)}")
    if change := variant.delay_change:
        amount = f"{abs(change.value):.{_places(change.value)}f} min"
        effects.append(
            "makes no clear difference to delays"
            if change.is_noise
            else f"{'cuts' if change.value < 0 else 'raises'} the mean delay by {amount}"
        )
    return list_text(effects) or "leaves the verdict and the margin as they are"


def comparison_blocks(result: Comparison) -> Blocks:
    """What each variant changes, then a column for each. Many take several tables."""
    base, *others = result.variants
    yield lines(f"Against {base.name}:", *(f"- {v.name} {_against(v, base)}." for v in others))
    rows: list[tuple[str, Callable[[Variant], str]]] = [("Verdict", _verdict)]
    if len({variant.period for variant in result.variants}) > 1:
        rows.append(("Period", lambda v: figure(v.period)))
    rows += [
        ("Cycle time", lambda v: figure(v.cycle_time)),
        ("Margin", lambda v: figure(v.margin)),
        ("Trains", lambda v: str(v.trains)),
        ("Fullest resource", lambda v: v.fullest.name if v.fullest else "-"),
        ("  occupied", _occupation),
    ]
    if _has_delays(result):
        rows += [
            ("Mean arrival delay", _delay),
            ("  change", lambda v: _change(v.delay_change)),
            ("Punctuality", _punctuality),
            ("  change, in points", lambda v: _change(v.punctuality_change, 100)),
        ]
    step = _SIDE_BY_SIDE - 1
    for start in range(0, len(others), step):
        shown = [base, *others[start : start + step]]
        yield table(
            "Side by side",
            ["", *(variant.name.lstrip(">") for variant in shown)],
            [(name, *map(cell, shown)) for name, cell in rows],
            note=_method(result) if start + step >= len(others) else "",
        )


def upgrade_blocks(result: Comparison, top: int | None) -> Blocks:
    """The best upgrade, then a row for each."""
    base, *tried = result.variants
    if not tried:
        answer = "There is no single track, full station or line with trains of its own to upgrade."
    elif worth(tried[0]) < worth(base):
        answer = f"Best of {counted(len(tried), 'upgrade')}: {tried[0].name}."
        answer += f" It {_against(tried[0], base)}."
    else:
        answer = f"Of {counted(len(tried), 'upgrade')}, none buys anything alone."
    if tried and tried[0].verdict == base.verdict not in ("stable", "no-circuit", None):
        answer += f" The verdict is still {_verdict(base)}."
    untried = f"The time limit left {counted(result.untried, 'upgrade')} untried."
    yield lines(
        answer if tried or not result.untried else None, untried if result.untried else None
    )
    if not tried:
        return
    delays = _has_delays(result)
    verdicts = len({variant.verdict for variant in result.variants}) > 1
    headers = (
        "Upgrade",
        *["Verdict"] * verdicts,
        ">Cycle",
        ">Margin",
        *[">Delay", "Change", ">Punctual"] * delays,
    )
    cells = (
        (
            variant.name if variant.upgrade else "As it is",
            *[_verdict(variant)] * verdicts,
            *map(figure, (variant.cycle_time, variant.margin)),
            *[_delay(variant), _change(variant.delay_change), _punctuality(variant)] * delays,
        )
        for variant in result.variants
    )
    yield table(
        "Each upgrade alone, with the timetable unchanged, best first",
        headers,
        cells,
        total=len(result.variants),
        top=top and top + 1,
        note=_method(result),
    )


def assumption_notes(result: Comparison) -> Iterator[str]:
    """What all files assume, once, and then what only some do."""
    given = [variant for variant in result.variants if variant.upgrade is None]
    common = [note for note in given[0].assumptions if all(note in v.assumptions for v in given)]
    yield from common
    for variant in given:
        yield from (f"{variant.name}: {n}" for n in variant.assumptions if n not in common)
    yield from result.notes


def _change_json(change: Difference | None) -> Json | None:
    if change is None:
        return None
    return {"value": change.value, "interval": change.interval, "noise": change.is_noise}


def comparison_json(result: Comparison, files: Sequence[str]) -> Json:
    """An upgrade has the file that it changes."""
    return {
        "arrivals": result.arrivals,
        "disturb": dict(result.disturb),
        "runs": result.runs,
        "periods": result.periods,
        "seed": result.seed,
        "late": result.late,
        "untried": result.untried,
        "assumptions": list(assumption_notes(result)),
        "variants": [
            {
                "file": files[0 if variant.upgrade else number],
                "name": variant.name,
                "upgrade": variant.upgrade and vars(variant.upgrade),
                "verdict": variant.verdict,
                "period": variant.period,
                "cycle_time": variant.cycle_time,
                "margin": variant.margin,
                "trains": variant.trains,
                "fullest": variant.fullest and use_json(variant.fullest),
                "mean_delay": variant.mean_delay,
                "punctuality": variant.punctuality,
                "delay_change": _change_json(variant.delay_change),
                "punctuality_change": _change_json(variant.punctuality_change),
                "growing": variant.growing,
            }
            for number, variant in enumerate(result.variants)
        ],
    }


def comparison_csv(result: Comparison) -> str:
    """A row for each variant."""
    headers = (
        *("name", "verdict", "cycle_time", "margin", "trains", "fullest", "occupation"),
        *("mean_delay", "punctuality", "delay_change", "delay_change_low", "delay_change_high"),
    )

    def row(v: Variant) -> tuple[str | int | Fraction | None, ...]:
        change = v.delay_change
        sampled = (
            v.mean_delay,
            v.punctuality,
            *((change.value, *change.interval) if change else [None] * 3),
        )
        return (
            *(v.name, v.verdict, v.cycle_time, v.margin, v.trains),
            *((v.fullest.name, v.fullest.occupation) if v.fullest else (None, None)),
            *(None if value is None else Fraction(value) for value in sampled),
        )

    return csv_text(headers, map(row, result.variants))
