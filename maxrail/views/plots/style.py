"""The look that all plots share. User text is drawn as it is, never as mathematics."""

from collections.abc import Iterator
from contextlib import contextmanager

import matplotlib
from matplotlib.figure import Figure

# Okabe and Ito's colours, which stay apart under the common kinds of colour blindness.
BLUE, SKY, RED = "#0072b2", "#56b4e9", "#d55e00"
PURPLE = "#cc79a7"
INK, GREY, PALE = "#1c2430", "#7b8494", "#e4e7ec"


@contextmanager
def house_style() -> Iterator[None]:
    """The Matplotlib settings of every plot. Build and save a figure inside this."""
    with matplotlib.rc_context(
        {
            "text.parse_math": False,
            "text.usetex": False,
            "text.color": INK,
            "font.size": 9.5,
            "axes.titlesize": 11.5,
            "axes.titleweight": "bold",
            "axes.titlelocation": "left",
            "axes.edgecolor": GREY,
            "axes.spines.top": False,
            "axes.spines.right": False,
            "axes.axisbelow": True,
            "grid.color": PALE,
            "legend.frameon": False,
            "savefig.dpi": 150,
            "svg.hashsalt": "maxrail",
        }
    ):
        yield


def new_figure(width: float = 10, height: float = 6) -> Figure:
    """An empty figure, in inches, that needs no screen."""
    return Figure(figsize=(width, height), layout="constrained")
