"""Every use under every edition, with its worlds brought to one ruling on each question."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from kgvoc.chemistry.figures import distinct
from kgvoc.compliance.case import Case, in_parts
from kgvoc.compliance.findings import Outcome
from kgvoc.compliance.rulings import CONTENT, Hearing, Ruling, in_doubt
from kgvoc.compliance.site import Site
from kgvoc.compliance.uses import Use
from kgvoc.facility.model import Record
from kgvoc.rulebook import notices
from kgvoc.rulebook.answers import Notice
from kgvoc.rulebook.graph import KG
from kgvoc.rulebook.phrases import describe
from kgvoc.rulebook.provisions import Edition, Limit
from kgvoc.rulebook.worlds import Relief

_MOST_CANDIDATES = 6


class Judgment(NamedTuple):
    use: Use
    records: Sequence[Record]
    edition: Edition | None
    rulings: list[Ruling]


class Judge:
    def __init__(self, site: Site) -> None:
        self.site = site
        self.notices: dict[Notice, None] = {}

    def judgments(self) -> Iterator[Judgment]:
        """At least one ruling for every usage record."""
        for use in self.site.uses:
            if ruling := self._unjudgeable(use):
                yield Judgment(use, use.records, None, [ruling])
                continue
            silent = {id(record) for record in use.records}
            for edition in self.site.editions_over(use):
                for records, rulings in in_parts(use.records, partial(self._rule, edition, use)):
                    if rulings:
                        yield Judgment(use, records, edition, rulings)
                        if edition not in self.site.permits.lines:
                            silent.difference_update(map(id, records))
            if silent:
                left = [record for record in use.records if id(record) in silent]
                yield Judgment(use, left, None, [self._no_rule(use)])

    def _unjudgeable(self, use: Use) -> Ruling | None:
        if use.idle:
            return Ruling(Outcome.NOT_CHECKED, None, notes=("These rows record no usage.",))
        if conflict := use.description.conflict:
            note = "The data does not say enough, or says things that cannot all be true."
            return Ruling(Outcome.CANNOT_TELL, None, doubts=(conflict,), notes=(note,))
        return None

    def _no_rule(self, use: Use) -> Ruling:
        site, book = self.site, self.site.book
        process = self._stated(use, "process") or "this process"
        reason = notices.no_rule(book, site.facility.location, use.day, process)
        self.notices[Notice("no-rule", reason)] = None
        need = f"the local rule for {process}, which can be added with --rules"
        return Ruling(Outcome.CANNOT_TELL, None, doubts=(need,), notes=(reason,))

    def _stated(self, use: Use, key: str) -> str:
        book = self.site.book
        classes = self.site.cell(use, book.columns[key])
        return (
            " or ".join(map(book.graph.label, map(str, classes)))
            if isinstance(classes, tuple)
            else ""
        )

    def _rule(self, edition: Edition, use: Use, records: Sequence[Record]) -> list[Ruling]:
        case = Case(self.site, edition, use, records, use.description.region)
        worlds = case.worlds()
        if not any(world.covered or world.gaps for world in worlds):
            return []
        hearings = [Hearing(case, world) for world in worlds]
        rulings = list(self._exemptions(hearings))
        for slot in dict.fromkeys(slot for hearing in hearings for slot in hearing.slots):
            rulings += self._agree(case, hearings, [h.slots.get(slot, []) for h in hearings], slot)
        if any(ruling.outcome is Outcome.FAILED for ruling in rulings):
            rulings += self._follow_ups(hearings[0])
        self._note(case, hearings, rulings)
        location = self.site.facility.location
        if (
            edition not in self.site.permits.lines
            and location.within(edition.rule.territory) is None
        ):
            note = f"Only part of {location.county} is under this rule."
            return [
                ruling
                if ruling.outcome is Outcome.NOT_CHECKED
                else in_doubt(ruling, [notices.town_need(location)], [note])
                for ruling in rulings
            ]
        return rulings

    def _exemptions(self, hearings: list[Hearing]) -> Iterator[Ruling]:
        """Those that hold in every world, or one that stands for different ones in each."""
        first = hearings[0]
        held = [{relief.exemption for relief in hearing.granted} for hearing in hearings]
        common = [r for r in first.granted if all(r.exemption in others for others in held)]
        if not common and all(held) and not any(h.slots.get(CONTENT) for h in hearings):
            common = first.granted[:1]
        for relief in common:
            notes = tuple(_unverified(relief))
            yield Ruling(Outcome.EXEMPT, relief.exemption, first.case, relief.proved, notes=notes)

    def _agree(
        self, case: Case, hearings: list[Hearing], answers: list[list[Ruling]], slot: object
    ) -> list[Ruling]:
        """A verdict that every world gives, or else the question that parts them."""
        given = [rulings for rulings in answers if rulings]
        if len(answers) == 1 or not given:
            return answers[0]
        outcomes = {rulings[0].outcome for rulings in given}
        notes = self._candidates(answers) if slot == CONTENT else ()

        def noted(rulings: list[Ruling]) -> list[Ruling]:
            return [replace(rulings[0], notes=rulings[0].notes + notes), *rulings[1:]]

        if outcomes == {Outcome.PASSED}:
            return noted(max(given, key=lambda rulings: rulings[0].severity))
        if outcomes == {Outcome.FAILED} and len(given) == len(answers):
            return noted(min(given, key=lambda rulings: rulings[0].severity))
        if outcomes <= {Outcome.PASSED, Outcome.NOT_CHECKED}:
            return next(rulings for rulings in given if rulings[0].outcome is Outcome.NOT_CHECKED)
        shown = max(given, key=_telling)
        alike = outcomes == {Outcome.CANNOT_TELL} and len({r[0].provision for r in given}) == 1
        if alike and len(given) == len(answers):
            return shown
        return [in_doubt(shown[0], self._what_parts(case, hearings), notes)]

    def _what_parts(self, case: Case, hearings: list[Hearing]) -> Iterator[str]:
        """The facts that would leave only one world."""
        use, taxonomy = case.use, self.site.book.taxonomy
        regions = [hearing.world.region for hearing in hearings]
        process = taxonomy.facet_bits(KG + "Process")
        others = taxonomy.anything.space.everything & ~process
        if len(set(regions)) < len(regions):
            yield notices.town_need(self.site.facility.location)
        if len({region.ignoring(others) for region in regions}) > 1:
            yield f"the exact process of line {use.line}"
        if len({region.ignoring(process) for region in regions}) > 1:
            exact = "exact " if self._stated(use, "category") else ""
            yield f"the {exact}category of {use.material}"

    def _candidates(self, answers: list[list[Ruling]]) -> tuple[str, ...]:
        limits = [rulings[0].case.limit for rulings in answers if rulings and rulings[0].case]
        names = distinct([f"{x.title}, {x.test.printed}"] for x in limits if x)
        if len(names) > _MOST_CANDIDATES:
            return (f"That is one of {len(names)} categories that it could be in.",)
        return (f"It could be {'; or '.join(names)}.",) if len(names) > 1 else ()

    def _follow_ups(self, hearing: Hearing) -> Iterator[Ruling]:
        for duty in hearing.world.requirements:
            if duty.kind == "FollowUp" and (rulings := hearing.rule_on(duty, hearing.case)):
                yield from rulings
                if rulings[0].outcome is not Outcome.PASSED:
                    rule = hearing.case.edition.rule.id
                    self.notices[Notice("follow-up", f"{duty.section}: {duty.label}", rule)] = None

    def _note(self, case: Case, hearings: list[Hearing], rulings: list[Ruling]) -> None:
        book, edition, use = self.site.book, case.edition, case.use
        found = list(notices.caveats(book, edition, hearings[0].world, hearings[0].case.check))
        if edition.superseded_on:
            found += notices.superseded(edition, max(record.through for record in case.records))
        for ruling in rulings:
            if isinstance(ruling.provision, Limit):
                found += notices.damage(book, edition, ruling.provision)
        found += [Notice("contradiction", text) for text in case.content().contradictions]
        offered = any(
            not r.exemption.is_threshold
            for h in hearings
            for r in h.reliefs
            if r.exemption.scope != book.taxonomy.anything
        )
        description = use.description
        if edition.limits and (description.rejected or (description.claims and not offered)):
            claims = description.rejected or description.claims
            names = ", ".join(
                book.graph.text(c, KG + "section") or book.graph.label(c) for c in claims
            )
            why = (
                "the rest of the data rules it out"
                if description.rejected
                else "this rule has no such exemption for this use and date"
            )
            message = f'The exemption "{names}" claimed for {use.material} was not applied: {why}.'
            found.append(Notice("exemption-not-applied", message, edition.rule.id))
        self.notices |= dict.fromkeys(found)


def _telling(rulings: list[Ruling]) -> tuple[bool, bool, bool, float]:
    """Of several worlds' rulings, show a real limit that is not met."""
    first = rulings[0]
    failed, passed = first.outcome is Outcome.FAILED, first.outcome is Outcome.PASSED
    return failed, first.check is not None, not passed, first.severity


def _unverified(relief: Relief) -> Iterator[str]:
    if relief.trusted.truth is None:
        unknown = "; ".join(map(describe, relief.trusted.deciding))
        yield f"It is taken as claimed, without proof of every condition: {unknown}."
