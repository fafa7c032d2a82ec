"""From whatever a data sheet gives to VOC on every basis."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from kgvoc.chemistry.content import Content
from kgvoc.chemistry.figures import Figure, Measure, distinct, lines, show
from kgvoc.chemistry.formulas import per_solids, ratio, solids_share
from kgvoc.chemistry.span import (
    HUNDRED,
    NOTHING,
    ONE,
    SLIVER,
    UNBOUNDED,
    UNKNOWN,
    ZERO,
    Span,
    across,
    corners,
    hull,
)
from kgvoc.chemistry.units import G_PER_L, NUMBER, PERCENT, WATER_DENSITY, Unit

# From the lightest to the heaviest exempt liquid, in g/L.
_EXEMPT_DENSITIES = Span(Fraction(600), Fraction(1900))
# Data sheets round. Two figures for one content contradict only beyond both of these.
_ROUNDING_SHARE = Fraction(3, 100)
_ROUNDING_G_PER_L = Fraction(6)


@dataclass(frozen=True)
class DataSheet:
    name: str
    regulatory_voc: Measure | None = None
    actual_voc: Measure | None = None
    density: Measure | None = None
    specific_gravity: Measure | None = None
    voc_by_weight: Measure | None = None
    volatiles_by_weight: Measure | None = None
    solids_by_weight: Measure | None = None
    water_by_weight: Measure | None = None
    exempt_by_weight: Measure | None = None
    solids_by_volume: Measure | None = None
    water_by_volume: Measure | None = None
    exempt_by_volume: Measure | None = None
    exempt_density: Measure | None = None
    voc_density: Measure | None = None
    vapor_pressure: Measure | None = None
    # With no column for exempt compounds, volatiles other than water all count as VOC.
    exempts_asked: bool = True
    water_density: Fraction = WATER_DENSITY

    @property
    def mass_per_volume(self) -> Measure | None:
        if self.density or not self.specific_gravity:
            return self.density
        return Measure(self.specific_gravity.span.scaled(self.water_density), G_PER_L)

    @property
    def volatiles(self) -> Span | None:
        """Percent by weight. Where solids are stated too, the span covers both statements."""
        spans = [self.volatiles_by_weight.span] if self.volatiles_by_weight else []
        if self.solids_by_weight:
            spans.append(across(lambda solids: HUNDRED - solids, self.solids_by_weight.span))
        if len(spans) == 2 and not _apart(spans[0], spans[1], ONE):
            return spans[0]
        return hull(spans) if spans else None

    def need(self, fact: str) -> tuple[str, ...]:
        return (f"the {fact} of {self.name}",)


class _Composition(NamedTuple):
    actual: Span | None
    counted: Span
    regulatory: Span | None
    needs: tuple[str, ...]
    working: tuple[str, ...]


def content_of(sheet: DataSheet) -> Content:
    made = _composition(sheet)
    contradictions = list(_impossible(sheet))
    actual = _reconcile(sheet, "actual VOC", sheet.actual_voc, made.actual, made, contradictions)
    implied = across(ratio, actual.span, made.counted) if sheet.actual_voc else made.regulatory
    regulatory = _reconcile(
        sheet, "regulatory VOC", sheet.regulatory_voc, implied, made, contradictions
    )
    counted = _counted(sheet, made, actual, regulatory)
    if actual.blank and not regulatory.blank:
        span = regulatory.span.times(counted.span)
        shown = regulatory.reported_in or G_PER_L
        product = f"{show(regulatory.span, shown)} × {show(counted.span, NUMBER)}"
        actual = Figure(span, counted.needs, blank=not counted.span.exact)
        if not actual.blank:
            actual = actual._replace(working=lines(f"actual VOC = {product} = {show(span, shown)}"))
    if actual.span == NOTHING and regulatory.blank:
        regulatory = Figure(NOTHING)
    if contradictions:
        actual, regulatory = (_doubted(sheet, figure) for figure in (actual, regulatory))
    density = _voc_density(sheet, actual, regulatory, counted)
    solids, on_solids = _solids(sheet, actual, regulatory, counted, density)
    return Content(
        regulatory=regulatory,
        actual=actual,
        per_solids=on_solids,
        counted_share=counted,
        solids_share=solids,
        solids_mass=_solids_mass(sheet),
        voc_density=density,
        vapor_pressure=_stated(sheet, "vapor pressure", sheet.vapor_pressure),
        contradictions=tuple(contradictions),
    )


def _stated(sheet: DataSheet, label: str, measure: Measure | None) -> Figure:
    if measure is None:
        return Figure(UNKNOWN, sheet.need(label), blank=True)
    needs = () if measure.span.exact else sheet.need(f"exact {label}")
    return Figure(measure.span, needs, reported_in=measure.unit)


def _doubted(sheet: DataSheet, figure: Figure) -> Figure:
    return figure._replace(needs=(f"figures for {sheet.name} that agree with each other",))


def _apart(first: Span, second: Span, slack: Fraction) -> bool:
    return first.low > second.high + slack or second.low > first.high + slack


def _impossible(sheet: DataSheet) -> Iterable[str]:
    """Statements that cannot all be true, other than two figures for one VOC content."""

    def least(*measures: Measure | None) -> Fraction:
        return sum((measure.span.low for measure in measures if measure), ZERO)

    volatiles, solids = sheet.volatiles_by_weight, sheet.solids_by_weight
    if volatiles and solids and sheet.volatiles != volatiles.span:
        yield f"{sheet.name}: volatiles of {volatiles} and solids of {solids} do not make 100%."
    parts = least(sheet.water_by_weight, sheet.exempt_by_weight, sheet.voc_by_weight)
    most = sheet.volatiles.high if sheet.volatiles else HUNDRED
    if parts > most + 1:
        yield f"{sheet.name}: its water, exempt compounds and VOC outweigh its volatiles."
    if least(sheet.water_by_volume, sheet.exempt_by_volume, sheet.solids_by_volume) > HUNDRED + 1:
        yield f"{sheet.name}: its water, exempt compounds and solids exceed 100% by volume."


def _reconcile(
    sheet: DataSheet,
    label: str,
    stated: Measure | None,
    worked: Span | None,
    made: _Composition,
    contradictions: list[str],
) -> Figure:
    """The stated figure stands unless the rest of the sheet contradicts it; then both do."""
    if stated is None:
        if worked is None:
            return _stated(sheet, label, None)
        if not worked.bounded:
            return Figure(worked, sheet.need(label), blank=True)
        return Figure(worked, () if worked.exact else made.needs, lines(*made.working))
    slack = max(_ROUNDING_G_PER_L, stated.span.low * _ROUNDING_SHARE)
    if worked is None or not _apart(stated.span, worked, slack):
        return _stated(sheet, label, stated)
    contradictions.append(
        f"{sheet.name}: {label} is stated as {stated}, "
        f"but its other figures give {show(worked, stated.unit)}."
    )
    return Figure(hull([stated.span, worked]), working=lines(contradictions[-1]))


def _composition(sheet: DataSheet) -> _Composition:
    """VOC and the counted volume from density and percentages, at every end of their ranges."""
    density, volatiles = sheet.mass_per_volume, sheet.volatiles
    by_difference = bool(density and volatiles and not sheet.voc_by_weight)
    no_exempts = by_difference and not (
        sheet.exempts_asked or sheet.actual_voc or sheet.regulatory_voc
    )
    water, water_weighed = _share(sheet.water_by_weight, sheet.water_by_volume, density)
    exempt, exempt_weighed = _share(sheet.exempt_by_weight, sheet.exempt_by_volume, density)
    assumed = exempt is None and no_exempts
    exempt = NOTHING if assumed else exempt
    # Once water or exempts make up the whole material, there is no room for the other.
    whole, anything = Span.of(HUNDRED), Span(ZERO, HUNDRED)
    water, exempt = (NOTHING if exempt == whole else water), (NOTHING if water == whole else exempt)
    inputs = [
        density.span if density else NOTHING,
        sheet.voc_by_weight.span if sheet.voc_by_weight else volatiles or NOTHING,
        water or anything,
        exempt or anything,
        sheet.exempt_density.span if sheet.exempt_density else _EXEMPT_DENSITIES,
    ]
    results = []
    for mass, percent, water_percent, exempt_percent, exempt_density in corners(inputs):
        wet = water_percent / HUNDRED * (mass if water_weighed else sheet.water_density)
        free = exempt_percent / HUNDRED * (mass if exempt_weighed else exempt_density)
        voc = mass * percent / HUNDRED
        if by_difference:
            wet = min(wet, voc)
            free = min(free, voc - wet)
            voc -= wet + free
        counted = max(ZERO, 1 - wet / sheet.water_density - ratio(free, exempt_density))
        results.append((voc, counted, ratio(voc, counted)))
    actual, share, regulatory = (hull(map(Span.of, ends)) for ends in zip(*results, strict=True))
    if whole in (water, exempt):
        return _Composition(NOTHING, NOTHING, NOTHING, (), ())
    missing = [
        sheet.need("water content") if water is None else (),
        sheet.need("exempt-compound content") if exempt is None else (),
        sheet.need("exempt density") if exempt and exempt.high and not sheet.exempt_density else (),
    ]
    needs = distinct(missing) or sheet.need("exact composition")
    unit = density.unit if density else (sheet.actual_voc or Measure(NOTHING, G_PER_L)).unit
    counted_line = f"volume less water and exempts = {show(share, NUMBER)} of the whole"
    if not density or not (sheet.voc_by_weight or volatiles):
        stated = sheet.actual_voc.span if sheet.actual_voc else UNKNOWN
        working = (counted_line, _less_water(stated, share, across(ratio, stated, share), unit))
        return _Composition(None, share, None, needs, working)
    percent_text = f"{show(inputs[1], PERCENT)} {'volatiles' if by_difference else 'VOC'}"
    if by_difference:
        percent_text = (
            f"({percent_text} − {_share_text(water, water_weighed)} water"
            f" − {_share_text(exempt, exempt_weighed)} exempt)"
        )
    steps = (
        *([f"{sheet.name} lists no exempt compounds, so none are taken out"] if assumed else []),
        f"actual VOC of {sheet.name} = {density} × {percent_text} = {show(actual, unit)}",
        counted_line,
        _less_water(actual, share, regulatory, unit),
    )
    return _Composition(actual, share, regulatory, needs, steps)


def _share(
    weight: Measure | None, volume: Measure | None, density: Measure | None
) -> tuple[Span | None, bool]:
    """A percentage, and whether it is by weight. None or all of a thing needs no density."""
    if weight and density:
        return weight.span, True
    if volume:
        return volume.span, False
    if weight and weight.span in (NOTHING, Span.of(HUNDRED)):
        return weight.span, False
    return None, density is not None


def _share_text(share: Span | None, weighed: bool) -> str:
    if share is None:
        return "unknown"
    return show(share, PERCENT) + ("" if weighed else " by volume")


def _less_water(actual: Span, counted: Span, regulatory: Span, unit: Unit) -> str:
    quotient = f"{show(actual, unit)} / {show(counted, NUMBER)}"
    return f"regulatory VOC = {quotient} = {show(regulatory, unit)}"


def _counted(sheet: DataSheet, made: _Composition, actual: Figure, regulatory: Figure) -> Figure:
    if actual.span == NOTHING and sheet.solids_by_volume:
        return Figure(sheet.solids_by_volume.span.scaled(1 / HUNDRED))
    if sheet.regulatory_voc and not actual.blank and regulatory.span.low > 0:
        span = across(lambda a, r: min(ONE, a / r), actual.span, regulatory.span)
        return Figure(span, actual.needs + regulatory.needs)
    if made.counted.exact:
        return Figure(made.counted)
    # A material with any VOC in it is not all water.
    low = max(made.counted.low, SLIVER if regulatory.span.low > 0 else ZERO)
    needs = sheet.need("actual VOC") if actual.blank else made.needs
    return Figure(Span(low, max(low, made.counted.high)), needs)


def _voc_density(sheet: DataSheet, actual: Figure, regulatory: Figure, counted: Figure) -> Figure:
    if sheet.voc_density:
        return _stated(sheet, "VOC density", sheet.voc_density)
    if sheet.solids_by_volume and counted.span.exact and actual.span.low > 0:
        span = across(
            lambda voc, solids: ratio(voc, counted.span.low - solids / HUNDRED),
            actual.span,
            sheet.solids_by_volume.span,
        )
        if span.bounded:
            return Figure(span, actual.needs)
    # No coating holds more VOC in a liter than a liter of its VOC weighs.
    least = max(SLIVER, regulatory.span.low)
    return Figure(Span(least, UNBOUNDED), sheet.need("VOC density"), blank=True)


def _solids(
    sheet: DataSheet, actual: Figure, regulatory: Figure, counted: Figure, density: Figure
) -> tuple[Figure, Figure]:
    """The share of the volume that is solids, and VOC per volume of them."""
    unit = regulatory.reported_in or actual.reported_in or G_PER_L
    if sheet.solids_by_volume:
        share = Figure(sheet.solids_by_volume.span.scaled(1 / HUNDRED))
        span, needs = across(ratio, actual.span, share.span), actual.needs
        steps = f"{show(actual.span, unit)} / {show(share.span, NUMBER)}"
    else:
        needs = () if regulatory.span == NOTHING else regulatory.needs + density.needs
        within = across(solids_share, regulatory.span, density.span)
        share = Figure(within.times(counted.span), distinct([needs, counted.needs]))
        span = across(per_solids, regulatory.span, density.span)
        voc = show(regulatory.span, unit)
        steps = f"{voc} / (1 − {voc} / {show(density.span, unit)})"
    working = lines(f"VOC per volume of solids in {sheet.name} = {steps} = {show(span, unit)}")
    return share, Figure(span, needs, working, blank=not span.bounded)


def _solids_mass(sheet: DataSheet) -> Figure:
    density, volatiles = sheet.mass_per_volume, sheet.volatiles
    if sheet.solids_by_volume and sheet.solids_by_volume.span == NOTHING:
        return Figure(NOTHING)
    if not density or not volatiles:
        return Figure(UNKNOWN, sheet.need("density and solids by weight"), blank=True)
    span = across(lambda mass, lost: mass * (1 - lost / HUNDRED), density.span, volatiles)
    steps = f"{density} × (100% − {show(volatiles, PERCENT)}) = {show(span, density.unit)}"
    needs = () if span.exact else sheet.need("exact solids by weight")
    return Figure(span, needs, lines(f"solids in {sheet.name} = {steps}"))
