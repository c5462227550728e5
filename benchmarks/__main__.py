"""Runs the benchmarks and prints a Markdown table."""

from argparse import ArgumentParser
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.cases import BENCHMARKS


def main() -> None:
    """Run those that are named, or all."""
    parser = ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(BENCHMARKS))
    names = parser.parse_args().names or list(BENCHMARKS)
    if unknown := set(names) - BENCHMARKS.keys():
        parser.error(f"no such benchmark: {', '.join(unknown)}")
    print("| Work | Against | Aim | Ratio | Seconds | |\n|---|---|---:|---:|---:|---|")
    for name in names:
        with TemporaryDirectory() as scratch:
            for row in BENCHMARKS[name](Path(scratch)):
                cells = (
                    row.work,
                    row.against,
                    row.aim or "",
                    f"{row.ratio:.2f}",
                    f"{row.seconds:.2g}",
                    row.remark,
                )
                print(f"| {' | '.join(map(str, cells))} |", flush=True)


main()
