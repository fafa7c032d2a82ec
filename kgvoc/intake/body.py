"""The rows under a header: which are records, and which are totals, notes or repeated headings."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal, InvalidOperation
from itertools import compress, islice

from kgvoc.errors import Problem
from kgvoc.intake.cells import clean
from kgvoc.intake.dates import is_date
from kgvoc.intake.headings import Headings
from kgvoc.intake.log import Log, row_list
from kgvoc.intake.options import ReadOptions
from kgvoc.intake.sheet import Sheet, too_large
from kgvoc.intake.table import REQUIRED, USAGE, Column, RawTable

_BATCH = 5_000
_NOTE = re.compile(r"[^\d]*|[^\W\d][^,;|\t]*:[^,;|\t]*|\*.*")


@dataclass
class Body:
    numbers: list[int]
    cells: list[list[str]]  # by column

    def records_only(self, table: RawTable, headings: Headings, log: Log) -> RawTable:
        """The table without the rows that record nothing. Each of those is noted."""
        reasons: dict[int, str] = {}
        totals = headings.words("total")
        for index in _suspects(table, totals):
            row = {column.fact.key: clean(column.cells[index]) for column in table.columns}
            whole = [clean(cells[index]) for cells in self.cells]
            if reason := _why_no_record(table, index, row, whole, totals):
                reasons[index] = reason
        if not reasons:
            return table
        for reason in dict.fromkeys(reasons.values()):
            rows = row_list(table.numbers[i] for i, why in reasons.items() if why == reason)
            log.note("left-out", f"{table.origin}: {rows}, {reason}.")
        keep = [index not in reasons for index in range(len(table.numbers))]
        columns = [replace(c, cells=list(compress(c.cells, keep))) for c in table.columns]
        return replace(table, numbers=list(compress(table.numbers, keep)), columns=columns)


def read_body(
    sheet: Sheet,
    header: list[str],
    rows: Iterator[Sequence[str]],
    first: int,
    rows_before: int,
    options: ReadOptions,
    log: Log,
) -> Body:
    """Turn rows into columns, leaving out the empty ones. Equal cells share one string."""
    width = len(header)
    body = Body([], [[] for _ in header])
    shared: dict[str, str] = {}
    overlong = []
    while batch := list(islice(rows, _BATCH)):
        filled = list(map(str.strip, map("".join, batch)))
        numbers = list(compress(range(first, first + len(batch)), filled))
        first += len(batch)
        batch = list(compress(batch, filled))
        if set(map(len, batch)) - {width}:
            pairs = zip(numbers, batch, strict=True)
            overlong += [number for number, row in pairs if "".join(row[width:]).strip()]
            batch = [[*row, *[""] * width][:width] for row in batch]
        body.numbers += numbers
        if rows_before + len(body.numbers) > options.limits.rows:
            raise too_large("rows", options.limits.rows, "--max-rows", sheet.origin)
        for column, cells in zip(body.cells, zip(*batch, strict=True), strict=False):
            column.extend(map(shared.setdefault, cells, cells))
    if overlong:
        cause = "The row has more cells than there are headings."
        remedy = f'Put quotation marks around any cell that holds "{sheet.delimiter}".'
        log.add(Problem(cause, remedy), sheet.origin, overlong)
    return body


def _suspects(table: RawTable, totals: frozenset[str]) -> list[int]:
    """The rows in which a cell that every record needs is blank, a heading or a total's label."""
    found: set[int] = set()
    needed = [column for column in table.columns if column.fact.key in REQUIRED[table.kind]]
    for column in needed or table.columns[:1]:
        odd = {
            cell
            for cell in set(column.cells)
            if clean(cell) in ("", column.heading) or _has_total(cell, totals)
        }
        if odd:
            found.update(index for index, cell in enumerate(column.cells) if cell in odd)
    return sorted(found)


def _why_no_record(
    table: RawTable, index: int, row: dict[str, str], whole: list[str], totals: frozenset[str]
) -> str | None:
    filled = {key: text for key, text in row.items() if text}
    if not filled:
        return "with nothing in the columns that are read"
    if len(filled) > 1 and all(
        text in {c.heading for c in table.columns} for text in filled.values()
    ):
        return "repeating the headings"
    if _is_totals(table.kind, row, whole, totals):
        return "holding totals"
    if table.kind != USAGE:
        return None
    # A note may be merged across the table, and then stands in every cell.
    alone = filled.get("date") if len(set(filled.values())) == 1 else None
    if alone and (_NOTE.fullmatch(alone) or (len(filled) == 1 and is_date(alone))):
        return "recording no use"
    amounts = next((c for c in table.columns if c.fact.key == "amount"), None)
    if amounts and list(filled) == ["amount"] and _sums_the_rest(amounts, index):
        return "holding totals"
    return None


def _is_totals(kind: str, row: dict[str, str], whole: list[str], totals: frozenset[str]) -> bool:
    """A product may be called "Total Seal", so a name is a label only if that is all it is."""
    keys = ("material", "productCode") if kind == USAGE else REQUIRED[kind][:1]
    name = next(filter(None, map(row.get, keys)), "")
    labels = [cell for cell in whole if cell.casefold().rstrip(": ") in totals]
    if is_date(row.get("date", "")):
        return bool(labels) and not name
    unnamed = not name or name in labels or name == row.get("date")
    return unnamed and any(_has_total(cell, totals) for cell in whole)


def _has_total(text: str, totals: frozenset[str]) -> bool:
    return not totals.isdisjoint(re.findall(r"[^\W\d]+", text.casefold()))


def _sums_the_rest(column: Column[str], index: int) -> bool:
    if index != len(column.cells) - 1 or index < 2:
        return False
    try:
        *rest, last = (Decimal(cell.replace(",", "").strip() or 0) for cell in column.cells)
        return abs(sum(rest) - last) < Decimal("0.01")
    except (InvalidOperation, ArithmeticError):
        return False
