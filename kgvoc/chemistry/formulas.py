"""The named formulas of coating compliance. Shares are fractions of one unless named percent."""

from collections.abc import Sequence
from fractions import Fraction

from kgvoc.chemistry.span import HUNDRED, UNBOUNDED, ZERO


def ratio(part: Fraction, whole: Fraction) -> Fraction:
    """A quotient that grows without bound as its divisor runs out."""
    if whole > 0:
        return min(part / whole, UNBOUNDED)
    return UNBOUNDED if part > 0 else ZERO


def solids_share(regulatory: Fraction, voc_density: Fraction) -> Fraction:
    """Solids by volume in the part of a coating that is neither water nor exempt."""
    return max(ZERO, 1 - ratio(regulatory, voc_density))


def per_solids(regulatory: Fraction, voc_density: Fraction) -> Fraction:
    """VOC per volume of solids, from VOC less water and exempt compounds."""
    return ratio(regulatory, solids_share(regulatory, voc_density))


def voc_percent_of_volatiles(
    actual: Fraction, voc_density: Fraction, counted: Fraction
) -> Fraction:
    """VOC by volume in all that evaporates. `counted` is the share that is not water or exempt."""
    voc = ratio(actual, voc_density)
    return HUNDRED * ratio(voc, voc + 1 - counted)


def overall_percent(capture_percent: Fraction, control_percent: Fraction) -> Fraction:
    return capture_percent * control_percent / HUNDRED


def reduction_percent(content: Fraction, allowed: Fraction) -> Fraction:
    """The cut that brings a content down to what is allowed on the same basis."""
    return HUNDRED * (1 - allowed / content) if content > allowed else ZERO


def equivalent_percent(
    content: Fraction, voc_density: Fraction, limit: Fraction, limit_density: Fraction
) -> Fraction:
    """The overall control that matches a complying coating, for equal solids applied."""
    return reduction_percent(per_solids(content, voc_density), per_solids(limit, limit_density))


def gas_capture_percent(captured: Fraction, fugitive: Fraction) -> Fraction:
    """Capture efficiency from a gas/gas mass balance."""
    return HUNDRED * ratio(captured, captured + fugitive)


def liquid_capture_percent(liquid_input: Fraction, fugitive: Fraction) -> Fraction:
    """Capture efficiency from a liquid/gas mass balance."""
    return reduction_percent(liquid_input, fugitive)


def most_thinner(coating: Fraction, thinner: Fraction, limit: Fraction) -> Fraction:
    """Volumes of thinner that one volume of coating takes, both less water and exempts."""
    if coating > limit:
        return ZERO
    return ratio(limit - coating, thinner - limit) if thinner > limit else UNBOUNDED


def composite_vapor_pressure(
    vocs: Sequence[tuple[Fraction, Fraction]], other_moles: Fraction
) -> Fraction:
    """Raoult's law over (moles, vapor pressure) of each VOC, diluted by water and exempts."""
    pressure = sum((moles * pressure for moles, pressure in vocs), ZERO)
    return ratio(pressure, sum((moles for moles, _ in vocs), other_moles))
