"""Facts about the other coats on the same job."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from fractions import Fraction
from functools import cache
from operator import attrgetter

from kgvoc.chemistry.figures import Figure, distinct, lines, show
from kgvoc.chemistry.span import UNKNOWN, ZERO, Span, hull, total
from kgvoc.compliance.derive.scene import Scene, Series, is_in
from kgvoc.compliance.site import Site
from kgvoc.compliance.uses import Use
from kgvoc.facility.model import Record
from kgvoc.rulebook.conditions import Test, apply
from kgvoc.rulebook.facts import Fact
from kgvoc.rulebook.graph import KG


def _job_or_line(record: Record) -> Hashable:
    return record.job or (record.line,)


def _job_or_day(record: Record) -> Hashable:
    return record.job or (record.line, record.day)


def _coats(site: Site, key: Callable[[Record], Hashable]) -> dict[Hashable, frozenset[Use]]:
    def index() -> dict[Hashable, frozenset[Use]]:
        found = defaultdict(set)
        for use in site.counted:
            for job in set(map(key, use.records)):
                found[job].add(use)
        return {job: frozenset(uses) for job, uses in found.items()}

    return site.remember(("coats", key), index)


def _by_name(uses: Iterable[Use]) -> list[Use]:
    return sorted({use.material: use for use in uses}.values(), key=attrgetter("material"))


def highest_on_job(scene: Scene, fact: Fact, test: Test) -> Series:
    site = scene.site
    counts = cache(lambda use: scene.counts(fact, use))

    @cache
    def highest(coats: frozenset[Use], on_job: bool) -> Figure:
        sure = _by_name(use for use in coats if counts(use))
        possible = _by_name(use for use in coats if counts(use) is not False)
        if not sure:
            return Figure(UNKNOWN, (f"the {fact.label}: give both coats the same job",))
        contents = {use.material: scene.content(use).regulatory for use in possible}
        name = max(contents, key=lambda n: (not apply(test, contents[n]).truth, contents[n].span))
        worst = contents[name]
        working = lines(*worst.working(), f"the highest such coat {_where(on_job)} is {name}")
        if on_job and any(use.material == name for use in sure):
            return worst._replace(working=working)
        low = max(scene.content(use).regulatory.span.low for use in sure) if on_job else ZERO
        need = f"the exact category of {name}" if on_job else "the job that each coat went on"
        span = Span(min(low, worst.span.high), worst.span.high)
        return Figure(span, (*worst.needs, need), working, worst.reported_in)

    def figure(job: str | tuple[str]) -> Figure:
        if isinstance(job, str):
            return highest(_coats(site, _job_or_line)[job], True)
        return highest(frozenset(site.by_line[job[0]]), False)

    return site.remember((fact, scene.edition, test), lambda: Series(_job_or_line, figure))


def _where(on_job: bool) -> str:
    return "on the job" if on_job else "on the line"


def _layered(
    scene: Scene, fact: Fact, test: Test, combine: Callable[[list[list[Use]], bool], Figure]
) -> Series | None:
    """A figure from a job's bottom, middle and top layers. None for a use that is no layer."""
    site, book = scene.site, scene.site.book
    classes = book.graph.member_links(fact.iri, KG + "layers")
    if not is_in(scene.use, book.taxonomy.any_of(classes)):
        return None

    def build() -> Series:
        layer_of = cache(lambda use: [is_in(use, book.taxonomy.region(cls)) for cls in classes])

        @cache
        def of_coats(coats: frozenset[Use], on_job: bool) -> Figure:
            layers = [_by_name(u for u in coats if layer_of(u)[i]) for i in range(len(classes))]
            if not layers[0] or not layers[-1]:
                first, last = book.graph.label(classes[0]), book.graph.label(classes[-1])
                return Figure(needs=(f"the {first} and {last} of each job: give both one job",))
            return combine(layers, on_job)

        coats = _coats(site, _job_or_day)
        return Series(_job_or_day, lambda job: of_coats(coats[job], isinstance(job, str)))

    return site.remember((fact, scene.edition, test), build)


def coat_count(scene: Scene, fact: Fact, test: Test) -> Figure | Series:
    def count(layers: list[list[Use]], on_job: bool) -> Figure:
        number = Span.of(sum(bool(scene.counts(fact, use)) for layer in layers for use in layer))
        if on_job or _one_finish(layers):
            return Figure(number)
        return Figure(number.or_nothing(), ("the job that each coat went on",))

    return _layered(scene, fact, test, count) or Figure(needs=(f"the {fact.label}",))


def _one_finish(layers: list[list[Use]]) -> bool:
    """With no job, a day's coats are one finish only if there is one bottom and one top."""
    return len(layers[0]) == len(layers[-1]) == 1


def multi_stage(scene: Scene, fact: Fact, test: Test) -> Figure | Series:
    """The average of a job's layers. A material that is no layer gives its own content."""
    weight = scene.site.book.graph.number(fact.iri, KG + "topWeight") or Fraction(1)

    def average(layers: list[list[Use]], on_job: bool) -> Figure:
        bottoms, *middle, tops = ([scene.content(u).regulatory for u in layer] for layer in layers)
        between = [figure.span for layer in middle for figure in layer]
        everything = [*bottoms, *(figure for layer in middle for figure in layer), *tops]

        def mean(bottom: Span, mids: list[Span], top: Span) -> Span:
            return total([bottom, *mids, top.scaled(weight)]).scaled(1 / (1 + len(mids) + weight))

        # Every pairing on a job is a finish that was applied, so the highest decides.
        bottom, top = (_highest(figures) for figures in (bottoms, tops))
        span = mean(bottom, between, top)
        needs = distinct(figure.needs for figure in everything)
        terms = " + ".join(show(term, test.unit) for term in (bottom, *between))
        names = ", ".join(use.material for layer in layers for use in layer)
        steps = (
            *(step for figure in everything for step in figure.working()),
            f"the layers are {names}",
            f"({terms} + {weight} × {show(top, test.unit)}) / {1 + len(between) + weight}"
            f" = {show(span, test.unit)}",
        )
        if not on_job and not _one_finish(layers):
            ends = [hull(figure.span for figure in figures) for figures in (bottoms, tops)]
            span = hull([mean(ends[0], [], ends[1]), *(hull([span, mid]) for mid in between)])
            needs += ("the job that each coat went on",)
        return Figure(span, needs, lines(*steps))

    return _layered(scene, fact, test, average) or scene.content().regulatory


def _highest(figures: list[Figure]) -> Span:
    return Span(max(f.span.low for f in figures), max(f.span.high for f in figures))
