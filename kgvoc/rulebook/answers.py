"""What a lookup returns. These field names are the JSON's."""

from dataclasses import dataclass
from datetime import date
from typing import Literal

from kgvoc.chemistry.figures import plain
from kgvoc.chemistry.span import Span
from kgvoc.chemistry.units import Unit
from kgvoc.rulebook.conditions import Truth
from kgvoc.rulebook.provisions import Edition

Reply = Literal["yes", "no", "depends"]


def reply(truth: Truth) -> Reply:
    return "depends" if truth is None else "yes" if truth else "no"


@dataclass(frozen=True)
class Quantity:
    """A number for display. Verdicts are reached on exact values, never on these."""

    value: float
    unit: str
    basis: str | None = None

    @classmethod
    def of(cls, span: Span, unit: Unit, basis: str | None = None) -> "Quantity":
        """The upper end of a span in the base unit, in `unit`."""
        return cls(float(plain(span.high / unit.size, 10)), unit.symbol, basis)

    def __str__(self) -> str:
        number = f"{self.value:,.0f}" if abs(self.value) >= 10_000 else f"{self.value:.4g}"
        return number + self.unit if self.unit in ("%", "") else f"{number} {self.unit}"


@dataclass(frozen=True)
class Notice:
    """Something that the reader should know, which is no verdict."""

    kind: str
    message: str
    rule: str | None = None
    facility: str | None = None


@dataclass(frozen=True)
class Citation:
    section: str
    summary: str


@dataclass(frozen=True)
class EditionUsed:
    rule: str
    title: str
    edition: str
    first_date: date
    last_date: date | None
    superseded_on: date | None

    @classmethod
    def of(cls, edition: Edition) -> "EditionUsed":
        rule, end = edition.rule, None if edition.end == date.max else edition.end
        return cls(rule.id, rule.label, edition.label, edition.start, end, edition.superseded_on)


@dataclass(frozen=True)
class Answer:
    """One candidate category of one rule."""

    rule: str
    title: str
    edition: str
    section: str
    category: str | None
    applies: Reply
    limit: Quantity | None = None  # in the rule's own unit; unset for a missing or doubtful figure
    printed: str | None = None  # as the rule prints it, or both readings of a doubtful figure
    converted: tuple[Quantity, ...] = ()  # each reading in g/L and in lb/gal
    meets: Reply | None = None  # whether the content asked about meets it
    method_allowed: Reply | None = None
    reasons: tuple[str, ...] = ()
    needs: tuple[str, ...] = ()
    methods: tuple[Citation, ...] = ()  # empty if the rule allows any method
    routes: tuple[Citation, ...] = ()  # other ways to comply
    exemptions: tuple[Citation, ...] = ()  # those that could apply
    records: tuple[Citation, ...] = ()
    duties: tuple[Citation, ...] = ()
    iri: str | None = None
    only_for: str | None = None  # a process or plant that narrows the category


@dataclass(frozen=True)
class LimitResult:
    place: str
    date: date
    answers: tuple[Answer, ...]
    notices: tuple[Notice, ...]
