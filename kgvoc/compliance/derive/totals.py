"""Facts about time: when a material was used, and how much in all."""

from calendar import monthrange
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from datetime import date
from typing import TypeAlias

from kgvoc.chemistry.figures import Figure, distinct, lines, show
from kgvoc.chemistry.span import ONE, UNBOUNDED, UNKNOWN, Span, hull, total
from kgvoc.chemistry.units import LB_PER_GAL, NUMBER, POUNDS_PER_TON, Kind
from kgvoc.compliance.derive.control import escaping_share
from kgvoc.compliance.derive.scene import Scene, Series, by_days
from kgvoc.compliance.uses import Use
from kgvoc.facility.model import Record
from kgvoc.rulebook.conditions import Test
from kgvoc.rulebook.facts import Fact
from kgvoc.rulebook.graph import KG
from kgvoc.rulebook.question import stated_figure

Window: TypeAlias = tuple[date, date]
_Rate: TypeAlias = Callable[[Use], Figure]
_ONE = Figure(Span.of(1))


def month_of_use(scene: Scene, _fact: Fact, _: Test) -> Series:
    def figure(days: Window) -> Figure:
        first, last = days
        if first.year != last.year:
            return Figure(Span(ONE, 12 * ONE), ("the day of use",))
        span = hull([Span.of(first.month), Span.of(last.month)])
        return Figure(span, () if span.exact else ("the day of use",))

    return scene.site.remember("month", lambda: Series(by_days, figure))


def entry_length(scene: Scene, _fact: Fact, _: Test) -> Figure:
    if not scene.use.summed:
        return _ONE
    longest = max((record.through - record.day).days + 1 for record in scene.records)
    need = "daily usage records, in place of entries that sum several days"
    return Figure(Span(ONE, longest * ONE), (need,))


def _year_of(record: Record) -> Window:
    return date(record.through.year, 1, 1), date(record.through.year, 12, 31)


def _month_of(record: Record) -> Hashable:
    return record.through.year, record.through.month


def twelve_months(year: int, month: int) -> Window:
    first = date(year, 1, 1) if month == 12 else date(year - 1, month + 1, 1)
    return first, date(year, month, monthrange(year, month)[1])


class Ledger:
    """Amounts by date, to be added up over any window."""

    def __init__(self, scene: Scene, fact: Fact, rate: _Rate) -> None:
        self.daily = scene.option(fact, "period") == "Day"
        self._amounts: dict[Window, list[Span]] = defaultdict(list)
        self._needs: dict[Window, list[tuple[str, ...]]] = defaultdict(list)
        line = scene.site.permits.lines.get(scene.edition)
        for use in scene.site.counted:
            if line in (None, use.line) and (counts := scene.counts(fact, use)) is not False:
                self._add(use, rate(use), counts is True)
        self._summed = [days for days in self._amounts if days[0] != days[1]]

    def _add(self, use: Use, rate: Figure, certain: bool) -> None:
        needs = rate.needs + (() if certain else (f"the exact category of {use.material}",))
        if use.records[0].gallons is None:
            needs += (f"the amount of {use.material} used on line {use.line}",)
        factor = rate.span if certain else rate.span.or_nothing()
        entries: Iterable[tuple[date, date, Span]] = (
            ((r.day, r.through, r.gallons or UNKNOWN) for r in use.records)
            if self.daily
            else use.by_month
        )
        for first, last, gallons in entries:
            self._amounts[first, last].append(
                gallons if rate is _ONE and certain else gallons.times(factor)
            )
            if needs:
                self._needs[first, last].append(needs)

    @property
    def dates(self) -> list[Window]:
        return list(self._amounts)

    def total(self, window: Window) -> Figure:
        first, last = window
        amounts: list[Span] = []
        needs: list[tuple[str, ...]] = []
        for days in [window, *self._summed] if first == last else self._amounts:
            if days in self._amounts and days[0] <= last and first <= days[1]:
                amount = total(self._amounts[days])
                within = first <= days[0] and days[1] <= last
                amounts.append(amount if within else amount.or_nothing())
                needs += self._needs.get(days, [])
                needs += [] if within else [("usage records with finer dates",)]
        span = total(amounts)
        return Figure(span, () if span.exact else distinct(needs) or ("exact amounts",))


def total_volume(scene: Scene, fact: Fact, test: Test) -> Series:
    return _totals(scene, fact, test, lambda _: _ONE)


def total_emissions(scene: Scene, fact: Fact, test: Test) -> Series:
    return _totals(scene, fact, test, _emission_rate(scene, fact))


def _emission_rate(scene: Scene, fact: Fact) -> _Rate:
    """VOC from a gallon, in the base unit of the fact: pounds or tons."""
    before = scene.site.book.graph.flag(fact.iri, KG + "beforeControl")
    yearly = fact.unit is not None and fact.unit.kind is Kind.YEARLY_MASS
    factor = 1 / LB_PER_GAL.size / (POUNDS_PER_TON if yearly else 1)

    def rate(use: Use) -> Figure:
        actual = scene.content(use).actual
        share = _ONE if before else escaping_share(scene.site, use)
        return Figure(actual.span.times(share.span).scaled(factor), actual.needs + share.needs)

    return rate


def _totals(scene: Scene, fact: Fact, test: Test, rate: _Rate) -> Series:
    def build() -> Series:
        ledger, period = Ledger(scene, fact, rate), scene.option(fact, "period")

        def figure(window: Window) -> Figure:
            logged = ledger.total(window)
            dates = f"on {window[0]}" if window[0] == window[1] else "from {} to {}".format(*window)
            working = lines(f"the log shows {show(logged.span, test.unit)} {dates}")
            logged = logged._replace(working=working)
            if period != "Day":
                return _beyond_the_log(scene, fact, window, logged)
            if window[0] == window[1]:
                return logged
            # The worst day of a summed entry is no less than the mean of its days.
            low = logged.span.low / ((window[1] - window[0]).days + 1)
            return Figure(Span(low, logged.span.high), ("daily usage records",), working)

        if period == "TwelveMonths":
            return Series(_month_of, lambda month: figure(twelve_months(*month)))
        return Series(by_days if period == "Day" else _year_of, figure)

    return scene.site.remember((fact, scene.edition, test), build)


def _beyond_the_log(scene: Scene, fact: Fact, window: Window, logged: Figure) -> Figure:
    """A log that covers part of a period gives only the least that the total can be."""
    site, graph = scene.site, scene.site.book.graph
    details = site.facility.details
    first, last = details.day("recordsFrom"), details.day("recordsThrough")
    at_least = logged._replace(span=Span(logged.span.low, UNBOUNDED))
    if graph.flag(fact.iri, KG + "asLogged"):
        return logged
    if graph.link(fact.iri, KG + "stated"):
        stated = stated_figure(site.book, fact, details.measure)
        complete = first and last and first <= window[0] and window[1] <= last
        if complete and (stated.blank or stated.span.low <= logged.span.high):
            return logged
        if stated.blank:
            need = f"{stated.needs[0]}, or a record period that covers {window[0].year}"
            return at_least._replace(needs=(need,))
        span = Span(*(max(end, logged.span.low) for end in stated.span))
        claim = f"the site states {show(stated.span, fact.unit or NUMBER)}"
        return Figure(span, stated.needs, lines(claim, *logged.working()))
    start = first or site.logged[0].replace(day=1)
    if start <= window[0]:
        return logged
    # Once the log holds a whole period, its opening months are listed as not checked.
    whole = start <= twelve_months(site.logged[1].year, site.logged[1].month)[0]
    need = f"the usage before {start}, or a record period that shows there was none"
    return at_least._replace(needs=(need,), asked=not whole)


def source_size(scene: Scene, fact: Fact, _: Test) -> Figure:
    """The size that the site states. If its own log shows more, neither figure is trusted."""

    def work_out() -> Figure:
        stated = stated_figure(scene.site.book, fact, scene.site.facility.details.measure)
        if stated.blank or scene.option(fact, "period") is None:
            return stated
        ledger = Ledger(scene, fact, _emission_rate(scene, fact))
        if ledger.daily:
            windows = {days for days in ledger.dates if days[0] == days[1]}
        else:
            windows = {(date(d.year, 1, 1), date(d.year, 12, 31)) for d, _ in ledger.dates}
        peak, window = max(((ledger.total(w).span.low, w) for w in windows), default=(0, None))
        if window is None or peak <= stated.span.high:
            return stated
        unit = fact.unit or NUMBER
        when = f"on {window[0]}" if ledger.daily else f"in {window[0].year}"
        need = (
            f"a {fact.label} that agrees with the log: {show(stated.span, unit)} is stated, "
            f"but the log shows {show(Span.of(peak), unit)} {when}"
        )
        return Figure(hull([stated.span, Span.of(peak)]), (need,))

    return scene.site.remember((fact, scene.edition), work_out)
