"""Phrases that every form of a check's report shares."""

from collections.abc import Iterable, Iterator
from datetime import date
from typing import NamedTuple

from kgvoc.compliance.findings import Finding, Outcome
from kgvoc.compliance.results import CheckResult, Counts


class Issue(NamedTuple):
    """A finding, with the conditions of the other ways to comply that did not save it."""

    finding: Finding
    alternatives: list[Finding]


def issues(findings: Iterable[Finding], outcome: Outcome) -> list[Issue]:
    """One entry for each real problem, so that a failed route does not count as a second one."""
    chosen = [finding for finding in findings if finding.outcome is outcome]
    leads = [Issue(finding, []) for finding in chosen if finding.alternative_to is None]
    by_section: dict[object, list[Issue]] = {}
    for issue in leads:
        by_section.setdefault((issue.finding.facility, issue.finding.section), []).append(issue)
    for finding in chosen:
        if finding.alternative_to is not None:
            candidates = by_section.get((finding.facility, finding.alternative_to), [])
            if owners := [issue for issue in candidates if _belongs(finding, issue.finding)]:
                owners[0].alternatives.append(finding)
            else:
                leads.append(Issue(finding, []))
    return leads


def _belongs(part: Finding, lead: Finding) -> bool:
    pairs = ((part.line, lead.line), (part.material, lead.material))
    return all(None in pair or pair[0] == pair[1] for pair in pairs)


def count(number: int, noun: str, plural: str | None = None) -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def dates(first: date | None, last: date | None) -> str:
    return str(first) if first == last else f"{first} to {last}"


def subject(finding: Finding) -> str:
    parts = [finding.material, finding.line and f"line {finding.line}"]
    return " on ".join(filter(None, parts)) or "whole site"


def citation(finding: Finding) -> str:
    return " ".join(filter(None, (finding.rule, finding.section))) or "no section"


def verdict(result: CheckResult) -> str:
    """The one line that a busy reader needs."""
    counts = Counts.of(result.findings)
    failures = len(issues(result.findings, Outcome.FAILED))
    questions = count(len(result.questions), "open question")
    if len(result.facilities) == 1:
        where = result.facilities[0].facility
    else:
        worst = sum(summary.outcome is result.outcome for summary in result.facilities)
        where = f"{worst:,} of {count(len(result.facilities), 'facility', 'facilities')}"
    rest = ", ".join(_caveats(result, counts))
    if result.outcome is Outcome.FAILED:
        also = f" and {questions}" if result.questions else ""
        line = f"FAILED: {count(failures, 'problem')}{also} at {where}"
    elif result.outcome is Outcome.CANNOT_TELL:
        line = f"CANNOT TELL: {questions} at {where}" if result.questions else "CANNOT TELL"
    elif result.outcome is Outcome.PASSED:
        line = f"PASSED: no failure in {count(counts.passed, 'check')} at {where}"
    elif result.outcome is Outcome.EXEMPT:
        line = f"EXEMPT: no limit applies at {where}"
    else:
        line = f"NOT CHECKED: there was nothing to check at {where}"
    return f"{line} ({rest})." if rest else f"{line}."


def _caveats(result: CheckResult, counts: Counts) -> Iterator[str]:
    if result.problems:
        yield "some input could not be read"
    if counts.not_checked and result.outcome in (Outcome.PASSED, Outcome.EXEMPT):
        yield f"{count(counts.not_checked, 'duty', 'duties')} not checked"
    if any(notice.kind == "superseded" for notice in result.notices):
        yield "under a superseded edition"
