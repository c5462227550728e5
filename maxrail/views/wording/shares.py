"""Estimated shares, for people."""

from fractions import Fraction

from maxrail.network.units import percent_text


def percent(share: float) -> str:
    """A share as a percentage, which is 0 or 100 only if it really is."""
    if 0 < share < 0.0005 or 0.9995 <= share < 1:
        return "<0.1%" if share < 0.5 else ">99.9%"
    return percent_text(Fraction(share))
