"""Which rows belong together. A line of text ends a table, and is kept beside it."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, pairwise, takewhile
from math import isqrt
from typing import TypeVar

from ...runtime.errors import InputError
from ..cells import Row, integer_of, is_data, is_entry, is_numeric
from ..notes import Notes
from ..tables import Found, Table
from .headers import counts_up, in_sequence, is_title, marked, names_columns, numbers_columns
from .wrapping import unwrapped

Item = TypeVar("Item")

MOST_SCRAPS = 70_000
"""Enough for the largest matrix with one entry on each line."""


def continues(run: Sequence[Row], row: Row) -> bool:
    """Whether the row is data. The last row of a square can be 1, 2, ..., n."""
    if row.data is None and numbers_columns(row):
        width = len(row.cells)
        last = bool(run) and len(run[-1].cells) == width and (len(run) + 1) % width == 0
        return last and is_numeric(row.cells[0])
    return is_data(row)


def is_apex(run: Sequence[Row], above: Sequence[Row], row: Row) -> bool:
    """Whether a label and the order are the first or the last row of a triangle."""
    order = integer_of(row.cells[1]) if len(row.cells) == 2 else None
    if order is None or order < 3:
        return False
    if run:
        return order == len(run) + 1 == len(run[0].cells) - 1 and len(run[-1].cells) == 3
    return bool(above) and bool(above[-1].indent) and len(above[-1].cells) == order


def triangle_order(rows: Sequence[Row], start: int = 0) -> int:
    """The order n of the triangle with n on its diagonal that starts here, or else 0."""
    first = rows[start].cells
    for labels in (0, 1):
        order = integer_of(first[labels]) or 0 if len(first) > labels else 0
        if not 2 < order <= len(rows) - start or len(first) - labels not in (1, order):
            continue
        lower = len(first) - labels == 1
        if all(
            len(cells := rows[start + i].cells) - labels == (i + 1 if lower else order - i)
            and integer_of(cells[-1 if lower else labels]) == order
            for i in range(order)
        ):
            return order
    return 0


def is_tall(rows: Sequence[Row]) -> bool:
    """Whether there are rows enough for a matrix, if one column holds labels."""
    return len(rows) >= max(2, len(rows[0].cells) - 1)


def is_full(rows: Sequence[Row]) -> bool:
    """Whether the rows are about as many as a square or a saturated design has."""
    return abs(len(rows) - len(rows[0].cells)) <= 1


def is_one_table(upper: Sequence[Row], lower: Row, header: Row | None) -> bool:
    """Whether run numbers or a header tie a row to those above, unless they are a full matrix."""
    alike = lower.indent is not None or len(lower.cells) == len(upper[0].cells)
    if header and alike and names_columns(header, upper[0]) and names_columns(header, lower):
        return not (is_full(upper) and lower.gap) or in_sequence(*upper[-8:], lower)
    return not is_full(upper) and in_sequence(*upper[-8:], lower)


def apart(upper: Sequence[Row], lower: Sequence[Row]) -> bool:
    """Whether adjacent rows of two widths are two things, or else one ragged matrix."""
    if (is_tall(upper) and is_tall(lower)) or (lower[0].gap and min(len(upper), len(lower)) > 1):
        return True
    order = len(upper)
    if order > 2 and all(row.cells[k:][:1] == [str(order)] for k, row in enumerate(upper)):
        return len(upper[0].cells) == order  # a Gram matrix says where it ends
    small, large = sorted((upper, lower), key=lambda rows: (len(rows), len(rows[0].cells)))
    cells, width = small[0].cells, len(large[0].cells)
    if len(cells) == 1:
        return cells[0] not in "+-"
    if not is_entry(cells[0]) and is_entry(large[0].cells[0]):
        return sum(map(is_entry, cells)) != width
    sizes = {width - 1, width, width + 1, len(large), isqrt(len(large))} - {0, 1}
    figures = ["".join(cells)] if len(small[0].words) == 1 else cells
    if len(figures) <= min(3, max(2, width - 1)) and set(map(integer_of, figures[:2])) <= sizes:
        return True
    known = {integer_of(cell) for row in large[:3] for cell in row.cells}
    known |= {-1, 1} if -1 in known or known == {1} else set()
    return 2 * sum(integer_of(cell) in known for cell in cells) <= len(cells)


def paragraphs(rows: list[Row], header: Row | None, notes: Notes) -> list[list[Row]]:
    """Blank lines part tables, unless they only space out the rows of one matrix."""
    starts = [k for k, row in enumerate(rows) if row.gap or not k]
    parts = [rows[start:end] for start, end in pairwise([*starts, len(rows)])]
    heights, width = {len(part) for part in parts}, len(rows[0].cells)
    if len(parts) == 1 or is_one_table(parts[0], parts[1][0], header):
        return [rows]
    if header and names_columns(header, rows[0]):
        if len(heights) > 1:
            return [rows]
        notes.add(parts[1][0].place, "began a new matrix; within one design, remove blank lines")
    one_to_spare = len(parts) == 2 and heights == {1, width}
    uneven = len(heights) == 1 and width % len(parts[0]) > 0 and len(rows) > width + 1
    return parts if one_to_spare or uneven or all(map(is_tall, parts)) else [rows]


def rectangles(run: Sequence[Row], header: Row | None, notes: Notes) -> Iterator[list[Row]]:
    """The tables among consecutive rows. Ragged rows stay with their matrix."""
    groups: list[list[Row]] = []
    upper: list[Row] = []
    for _, rows in groupby(run, lambda row: len(row.cells)):
        band, own = list(rows), header if len(groups) == 1 else None
        if not groups or (not is_one_table(groups[-1], band[0], own) and apart(upper, band)):
            groups.append([])
        groups[-1] += (upper := band)
    for group in groups:
        even = len({len(row.cells) for row in group}) == 1
        yield from paragraphs(group, header, notes) if even else [group]
        header = None


def split_run(run: list[Row], header: Row | None, notes: Notes) -> Iterator[list[Row]]:
    start = position = 0
    while position < len(run) - 2:
        steps = abs(len(run[position].cells) - len(run[position + 1].cells)) == 1
        if steps and (order := triangle_order(run, position)):
            yield from rectangles(run[start:position], None, notes)
            start = position + order
            yield run[position:start]
        position = max(start, position + 1)
    yield from rectangles(run[start:], None if start else header, notes)


def captioned(rows: list[Row], above: Sequence[Row], beside: list[Row], notes: Notes) -> Table:
    """The lines above a table may name its columns, or give its shape."""
    if len(rows) > 2 and len(rows[0].cells) == 2 and counts_up(rows[0].cells):
        two = {integer_of(row.cells[0]) for row in rows[1:]}
        headed = above and rows[0].indent is not None and names_columns(above[-1], rows[0])
        if not headed and (len(rows) == 3 or len(two | {integer_of(rows[0].cells[0])}) > 2):
            notes.skip(rows[0].place)
            return Table(rows[1:], rows[0], beside=beside)
    if len(rows) == 1 or not above:
        return Table(rows, beside=beside)
    figures = {x for row in above for x in re.findall("[0-9]+", " ".join(row.cells[:20]))}
    whole = figures >= {str(len(rows)), str(len(rows[0].cells))}
    named = not continues([], above[-1]) and names_columns(above[-1], rows[0])
    return Table(rows, above[-1] if named else None, whole, beside=beside)


def is_units(run: Sequence[Row]) -> bool:
    """Whether the first row has dashes for "no unit", above rows that have no lone signs."""
    if len(run) < 3 or set(filter(is_entry, run[0].cells)) != {"-"}:
        return False
    return not any("-" in row.cells or "+" in row.cells for row in run[1:])


def filled(row: Row) -> set[int]:
    """The columns of a sheet in which the row has something."""
    return set() if row.indent is None else {k for k, x in enumerate(row.cells, row.indent) if x}


def tables_in_run(
    run: list[Row], above: list[Row], others: Sequence[Row], notes: Notes
) -> Iterator[Table]:
    """`others` is the text within the run and below it. `above` is brought up to date."""
    hidden = [names_columns(row, run[0]) for row in above] == [True, False]
    if hidden and (
        run[0].indent is not None or (len(above[1].cells) == 1 and in_sequence(*run[:3]))
    ):
        others = [above.pop(), *others]  # below the header stands a block's title, or the labels'
    elif (
        len(above) == 2 and names_columns(above[0], run[0]) and filled(above[1]) < filled(above[0])
    ):
        others = [above.pop(), *others]  # below the names stand units, which some columns lack
    if above and is_units(run):
        notes.skip(run.pop(0).place)
    parts = list(split_run(run, above[-1] if above else None, notes))
    for k, rows in enumerate(parts):
        upper = above[-1:] or (parts[k - 1][-1:] if k and not rows[0].gap else [])
        beside = [row._replace(gap=rows[0].gap) for row in upper]
        beside += others if k == len(parts) - 1 else ()
        if k + 1 < len(parts) and (len(parts[k + 1]) == 1 or not parts[k + 1][0].gap):
            beside.append(parts[k + 1][0])
        yield captioned(rows, above[-2:], beside, notes)
        above[:] = [*above[-1:], *rows] if len(rows) == 1 else []


def goes_on(run: Sequence[Row], later: Sequence[Row], header: Row | None) -> bool:
    """Whether a table goes on after a few lines of text, such as the title of a block."""
    text = list(takewhile(lambda row: not continues([], row), later))
    if len(text) == len(later) or not is_one_table(run, lower := later[len(text)], header):
        return False
    if not all(is_title(row) or not any(map(is_entry, row.cells)) for row in text):
        return False
    if in_sequence(*run[-8:]) or in_sequence(*run[-8:], lower):
        return in_sequence(*run[-8:], lower)
    new = is_full(run) or any(names_columns(row, lower) for row in text)
    return not new and len(lower.cells) == len(run[0].cells)


def tables_among(rows: Sequence[Row], notes: Notes) -> Iterator[Table]:
    run: list[Row] = []
    above: list[Row] = []
    within: list[Row] = []
    for k, row in enumerate(rows):
        if continues(run, row) or is_apex(run, above, row):
            run.append(row)
            continue
        if run and any(goes_on(run, rows[k : k + 4], header) for header in [*above, None]):
            within.append(row)
        else:
            yield from tables_in_run(run, above, [*within, row], notes) if run else ()
            run, within, above = [], [], [*above[-1:], row]
        notes.skip(row.place)
    yield from tables_in_run(run, above, within, notes) if run else ()


def within_limit(items: Iterable[Item]) -> Iterator[Item]:
    """A scrap is a short line that is no row of a matrix. It costs as much time as a long one."""
    scraps = width = 0
    for item in items:
        if isinstance(item, Row):
            before, width = width, len(item.cells)
            scrap = width < 3 or (width < 8 and (width != before or not is_data(item)))
            scraps += 1 if scrap else -1
            if scraps > MOST_SCRAPS:
                raise InputError(
                    f"{item.place}: more than {MOST_SCRAPS} short lines up to here belong to no "
                    "matrix; give the matrix without them."
                )
        yield item


def find_tables(items: Iterable[Row | Found], notes: Notes) -> Iterator[Found]:
    """The tables among rows, in order with those that the format has found already."""
    rows: list[Row] = []
    for item in within_limit(items):
        if isinstance(item, Row):
            rows.append(item)
            continue
        if rows:
            yield from tables_among(list(marked(unwrapped(rows, notes))), notes)
        rows = []
        yield item
    yield from tables_among(list(marked(unwrapped(rows, notes))), notes)


def enclosed(rows: Sequence[Row], notes: Notes) -> Table:
    """The table whose bounds the format marks. Text may stand above and below its data."""
    data = [k for k, row in enumerate(marked(rows)) if row.cells and is_data(row)]
    if len(data) > 2 and numbers_columns(rows[data[0]]):
        del data[0]
    if len(data) < 2:
        return Table(rows, whole=True)
    start, end = data[0], data[-1] + 1
    beside = [*rows[:start], *rows[end:]]
    for row in beside:
        notes.skip(row.place)
    header = next((row for row in rows[:start][::-1] if len(row.cells) > 1), None)
    return Table(rows[start:end], header, whole=True, beside=beside)
