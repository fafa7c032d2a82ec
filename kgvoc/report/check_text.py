"""A check as text: the verdict, then failures, then open questions, then the rest."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import TypeVar

from kgvoc.compliance.findings import Finding, Outcome, SourceRows
from kgvoc.compliance.results import CheckResult, FacilitySummary
from kgvoc.report.layout import bullets, columns, notice_lines, paragraph
from kgvoc.report.wording import Issue, citation, count, dates, issues, subject, verdict
from kgvoc.rulebook.answers import Notice

T = TypeVar("T")

_MOST_SHOWN = 25
_MOST_ROW_RUNS = 5
_URGENT = ("superseded", "as-if", "split-facility", "follow-up", "above-potential")
_ROUTINE = ("read", "repaired-figure")


def check_text(result: CheckResult, everything: bool = False) -> str:
    """`everything` lists each pass too, and cuts no list short."""
    blocks = [[paragraph(verdict(result))]]
    if result.problems:
        blocks.append(["COULD NOT BE READ", *bullets(map(str, result.problems))])
    findings, notices = defaultdict(list), defaultdict(list)
    for finding in result.findings:
        findings[finding.facility].append(finding)
    for notice in result.notices:
        notices[notice.facility].append(notice)
    if len(result.facilities) > 1:
        blocks.append(_summary_table(result.facilities))
    for summary in result.facilities:
        name = summary.facility
        if everything or len(result.facilities) <= _MOST_SHOWN or summary.outcome in _TROUBLE:
            blocks += _Facility(result, summary, findings[name], everything).blocks(notices[name])
    blocks += _notices(notices[None], everything)
    blocks.append([paragraph(f"{e.rule} is {e.title}, {e.edition}.") for e in result.editions])
    return "\n\n".join("\n".join(block) for block in blocks if block) + "\n"


_TROUBLE = (Outcome.FAILED, Outcome.CANNOT_TELL)


def _summary_table(facilities: Sequence[FacilitySummary]) -> list[str]:
    rows = [["facility", "verdict", "failed", "cannot tell", "passed", "place"]]
    for item in sorted(facilities, key=lambda item: list(Outcome).index(item.outcome)):
        numbers = (item.counts.failed, item.counts.cannot_tell, item.counts.passed)
        rows.append([item.facility, item.outcome, *map(str, numbers), item.place])
    return columns(rows)


def _shown(items: Sequence[T], everything: bool) -> tuple[Sequence[T], list[str]]:
    if everything or len(items) <= _MOST_SHOWN:
        return items, []
    return items[:_MOST_SHOWN], [f"  ... and {len(items) - _MOST_SHOWN:,} more; --all lists them."]


def _notices(notices: list[Notice], everything: bool) -> Iterator[list[str]]:
    for heading, routine in (("WARNINGS", False), ("NOTES", True)):
        chosen = [n.message for n in notices if (n.kind in _ROUTINE) == routine]
        shown, more = _shown(chosen, everything)
        yield [heading, *bullets(shown), *more] if shown else []


class _Facility:
    def __init__(
        self,
        result: CheckResult,
        summary: FacilitySummary,
        findings: list[Finding],
        everything: bool,
    ) -> None:
        self.summary = summary
        self.findings = findings
        self.everything = everything
        self.questions = [q for q in result.questions if q.facility == summary.facility]
        self.one_of_many = len(result.facilities) > 1

    def blocks(self, notices: list[Notice]) -> Iterator[list[str]]:
        summary = self.summary
        span = dates(summary.first_date, summary.last_date)
        title = f"{summary.facility}, {summary.place}: {count(summary.records, 'record')}, {span}"
        yield [paragraph(title, lead="== " if self.one_of_many else "")]
        yield notice_lines(notice for notice in notices if notice.kind in _URGENT)
        yield from self._issues("FAILURES", issues(self.findings, Outcome.FAILED))
        yield self._questions()
        yield from self._issues("CANNOT TELL", issues(self.findings, Outcome.CANNOT_TELL))
        rest = [n for n in notices if n.kind not in _URGENT and n.kind != "no-rule"]
        yield from _notices(rest, self.everything)
        yield self._brief("EXEMPT", Outcome.EXEMPT)
        yield self._brief("NOT CHECKED", Outcome.NOT_CHECKED)
        if self.everything:
            yield from self._issues("PASSED", issues(self.findings, Outcome.PASSED))
        elif summary.counts.passed:
            yield [f"PASSED: {count(summary.counts.passed, 'check')}; --all lists them."]

    def _issues(self, heading: str, found: list[Issue]) -> Iterator[list[str]]:
        shown, more = _shown(found, self.everything)
        for number, (finding, alternatives) in enumerate(shown, 1):
            lead = f"{number:>2}. "
            title = paragraph(f"{subject(finding)} [{citation(finding)}]", lead=lead)
            yield [*([heading] if number == 1 else []), title, *_detail(finding, alternatives)]
        yield more

    def _questions(self) -> list[str]:
        shown, more = _shown(self.questions, self.everything)
        lines = [f"{q.need} ({count(q.findings, 'finding')})" for q in shown]
        return (
            ["OPEN QUESTIONS: find out, most useful first", *bullets(lines), *more] if lines else []
        )

    def _brief(self, heading: str, outcome: Outcome) -> list[str]:
        lines = []
        for finding in self.findings:
            if finding.outcome is outcome:
                about = f"{subject(finding)}: " if finding.line else ""
                needs = f" Needs {' and '.join(finding.needs)}." if finding.needs else ""
                lines.append(f"{finding.section or '-'}: {about}{finding.message}{needs}")
        shown, more = _shown(lines, self.everything)
        return [heading, *bullets(shown), *more] if shown else []


def _detail(finding: Finding, alternatives: list[Finding]) -> Iterator[str]:
    def field(name: str, text: str) -> str:
        return paragraph(text, 4, f"{name:<8}")

    yield paragraph(finding.message, 4)
    for other in alternatives:
        yield field(
            "Nor:" if other.outcome is Outcome.FAILED else "Or:",
            f"{other.section}: {other.message}",
        )
    for index, remedy in enumerate(finding.remedies):
        yield field("  or" if index else "Fix:", remedy.message)
    if finding.needs:
        yield field("Needs:", "; ".join(finding.needs))
    # The last step is the comparison, which the message has already given.
    steps = [step for one in (finding, *alternatives) for step in one.arithmetic[:-1]]
    for index, step in enumerate(dict.fromkeys(steps)):
        yield field("" if index else "Math:", step)
    days = f" on {count(len(finding.daily), 'day')}" if len(finding.daily) > 1 else ""
    excess = f"; {finding.excess} of VOC in excess" if finding.excess else ""
    when = dates(finding.first_date, finding.last_date)
    yield field("When:", f"{when}, {count(finding.records, 'record')}{days}{excess}")
    if finding.sources:
        rest = len(finding.sources) - _MOST_ROW_RUNS
        rows = [*map(_brief_rows, finding.sources[:_MOST_ROW_RUNS])]
        yield field("Rows:", "; ".join(rows + ([f"{rest} more sheets"] if rest > 0 else [])))


def _brief_rows(source: SourceRows) -> str:
    runs = source.rows.split(", ")
    if len(runs) > _MOST_ROW_RUNS:
        source = SourceRows(source.file, source.sheet, ", ".join([*runs[:_MOST_ROW_RUNS], "..."]))
    return str(source)
