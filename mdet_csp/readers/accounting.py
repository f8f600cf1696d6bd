"""The rule: every token that could be an entry is accounted for.

It is in the matrix, or in a row or a column that is left out for a positive reason, or the file is
refused. A design may have any shape, so a lost row or column would give a plausible wrong answer.
No other stage leaves out a column, and each hands on the rows that it leaves out beside a table.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from ..checker.arithmetic.gram import LARGEST_ORDER
from ..runtime.errors import InputError, clipped
from .cells import DOTS, USUAL_LEVELS, Row, integer_of, is_entry, is_total, level_of
from .columns import SIGNS, Coding, Column, coding_of, columns_of, gram_block
from .layout.headers import PROSE, counts_up, in_sequence, is_title, numbers_columns
from .notes import Notes, counted, listed
from .tables import Table

TOKEN = re.compile(r'[^\s,;|"]+')


@dataclass(frozen=True)
class Account:
    """The `columns` of a table that hold entries, sound or not, and the `labels` left out."""

    table: Table
    columns: Sequence[Column]
    labels: Sequence[Column]
    is_gram: bool

    @property
    def rows(self) -> list[Row]:
        first, cells = (
            self.columns[0].number - 1,
            zip(*(x.cells for x in self.columns), strict=True),
        )
        return [
            Row(row.place, own, wraps=tuple((start - first, place) for start, place in row.wraps))
            for row, own in zip(self.table.rows, cells, strict=True)
        ]

    def wrong_shape(self, rule: str) -> InputError:
        height, width, labels = len(self.table.rows), len(self.columns), [*map(str, self.labels)]
        shape = f"{height} rows of {counted(width, 'entry', 'entries')}"
        shape += f" without column{'s' * (len(labels) > 1)} {listed(labels)}" * bool(labels)
        if max(width, height) > LARGEST_ORDER:
            rule = f"the largest order is {LARGEST_ORDER}, and so is the number of runs"
        return InputError(f"{self.table.place}: the table has {shape}; {rule}.")


def could_be_run(row: Row, table: Table, any_shape: bool) -> bool:
    """Where the table could have `any_shape`, no miscount will show a lost run, so less will do."""
    rows, width = table.rows, len(table.rows[0].cells)
    tokens = TOKEN.findall(" ".join(row.cells)) or [""]  # a stray mark may have joined its cells
    label = Row(row.place, [tokens[0], ""])
    numbered = in_sequence(label, *rows[:2]) or in_sequence(*rows[-2:], label)
    if len(tokens) < width and not (numbered or any_shape):
        return False
    if numbers_columns(row) or is_total(row) or not PROSE.isdisjoint(map(str.lower, tokens)):
        return False
    is_header = table.header is not None and row.cells is table.header.cells
    if is_header and not any(map(is_entry, tokens)):  # A and B may be names and levels
        tokens = [name if len(name) > 1 else "" for name in row.cells]
    levels = table.levels if any_shape else table.levels & USUAL_LEVELS
    hits = [level_of(token) in levels for token in tokens]
    if numbered or sum(hits) >= max(3, width - 1):
        return any_shape or any(hits[1:])
    mostly = 2 * sum(hits) + hits[0] > len(tokens)
    if not any_shape:
        return len(row.cells) == width and not is_header and (mostly or hits[0])
    near = not row.gap and not (is_title(row) and width > 2 and not hits[0])
    return mostly or (near and 3 * sum(hits) >= len(tokens))


def account_for_rows(table: Table, any_shape: bool) -> None:
    """A row beside a table is left out as its header, a total or text."""
    width = len(table.rows[0].cells)
    for row in table.beside:
        if could_be_run(row, table, any_shape):
            odd = [x for x in row.cells if level_of(x) not in table.levels and not x.isdigit()]
            fault = f"has {len(row.cells)} of {width} cells"
            fault = f"has '{clipped(odd[-1])}'" if odd and len(row.cells) == width else fault
            raise InputError(
                f"{row.place}: this row could be a run of the table at {table.place}, but {fault}; "
                "correct it, or remove it."
            )


def check_numbering(account: Account) -> None:
    """A sum, or a row of settings, can look just like a run. Only the run numbers then tell."""
    for column in account.labels:
        numbers = [*map(integer_of, column.cells)]
        if numbers[-1] == sum(filter(None, numbers[:-1])):
            numbers[-1] = None
        runs = sorted(number for number in numbers if number is not None)
        if len(runs) < 4 or 3 * len(runs) < 2 * len(numbers) or not counts_up([*map(str, runs)]):
            continue
        for row, cell, number in zip(account.table.rows, column.cells, numbers, strict=True):
            if number is None and (cell.isdigit() or not re.search("[0-9]", cell)):
                what = f"'{clipped(cell)}'" if cell else "nothing"
                raise InputError(
                    f"{row.place}: this row has {what} in column {column}, where the runs have "
                    "their numbers. If it is a run, number it; if not, remove it."
                )


def is_label(column: Column, coding: Coding) -> bool:
    """Whether there is a reason to leave the column out, whatever the others hold."""
    height, levels = len(column.cells), column.levels
    if column.reserved:  # its header
        return levels.keys() != SIGNS
    if column.numbers_runs:
        return True
    if 2 * levels.total() <= height:  # it is mostly empty, and the rest are no entries
        entries = (x in coding or not (column.name or isinstance(x, str)) for x in levels)
        # A spreadsheet's merged cells give each level once, for a group of runs.
        merged = column.name and len(levels) == 2 and column.cells[0] and not column.cells[1]
        return not levels or not (merged or all(entries))
    text = any(isinstance(level, str) for level in levels.keys() - coding)
    if (4 if text else 2) * column.share(coding) > height or column.hides(coding):
        return False
    if len(levels) == 1:  # a prefix or a setting, the same in each row
        dots = DOTS.match(column.cells[0])
        return not dots and (bool(column.name) or not column.share({-1, 0, 1}))
    return not column.has_few_levels  # text or measurements


def has_own_levels(column: Column, coding: Coding, mostly_coded: bool) -> bool:
    """Whether a column that is no label has a few values that are no entries of the coding."""
    height, levels = len(column.cells), column.levels
    if column.reserved or column.period:
        return True
    if column.is_coded(coding) or column.hides(coding) or column.is_slip(coding, mostly_coded):
        return False
    if column.name and len(levels) == 2 and levels.total() == height:
        return True
    entries = levels.keys() <= USUAL_LEVELS and any(map(is_entry, column.cells))
    return not entries and 2 * column.share(coding) <= height and len(levels) > 1


def level_columns(columns: Sequence[Column], any_levels: bool) -> list[Column]:
    """The columns of a sign matrix, a 0/1 matrix or a design. Bad cells stay, to be reported.

    A column with levels of its own is a factor, unless the others leave no room for one.
    """

    def saturate(columns: Sequence[Column]) -> bool:
        return sum(len(column.levels) > 1 for column in columns) == height - 1

    height = len(columns[0].cells)
    coding = coding_of([column for column in columns if not (column.reserved or column.period)])
    kept = [column for column in columns if not is_label(column, coding)]
    mostly_coded = 2 * sum(column.is_coded(coding) for column in kept) > len(kept)
    own = {column for column in kept if has_own_levels(column, coding, mostly_coded)}
    coded = [column for column in kept if column not in own]
    paired = [column for column in kept if column not in own or len(column.levels) == 2]
    for full in filter(saturate, [paired] * any_levels + [coded]):
        # Several columns of ones are an intercept, a block, or a type of point.
        return [x for x in full if len(full) <= height or x.levels.keys() != {1}]
    prefixes = not any_levels and not any(
        is_entry(x.cells[0]) or x.share(USUAL_LEVELS) for x in own
    )
    stacked = prefixes or any(column.period == len(coded) for column in own)
    return (
        coded
        if coded and (height == len(coded) or (stacked and height % len(coded) == 0))
        else kept
    )


def gram_columns(columns: Sequence[Column]) -> Sequence[Column]:
    """A Gram matrix says where it ends. An information matrix that has lost a row does not."""
    block, height = gram_block(columns), len(columns[0].cells)
    if not block or height in (integer_of(column.cells[k]) for k, column in enumerate(block)):
        return block
    integers = (x for x in columns if 2 * [*map(integer_of, x.cells)].count(None) <= height)
    return sorted(
        {*block, *(x for x in integers if not (x.reserved or x.period))}, key=columns.index
    )


def check_remarks(table: Table, column: Column, width: int) -> None:
    """After a stray quote, a whole run may stand in one cell of a column of text."""
    long = [cell for cell in column.cells if len(cell) >= 2 * width]
    runs = [
        x
        for x in long
        if sum(level_of(y) in table.levels for y in TOKEN.findall(x)) >= max(3, width)
    ]
    if 0 < 2 * len(runs) < len(column.cells):
        place = table.rows[column.cells.index(runs[0])].place
        raise InputError(
            f"{place}: column {column} has '{clipped(runs[0])}', which could be a run."
        )


def account_for_columns(table: Table, any_levels: bool, notes: Notes) -> Account:
    """With `any_levels`, as under a header, a factor may have any two values."""
    columns = columns_of(table)
    gram = gram_columns(columns)
    kept = gram or level_columns(columns, any_levels)
    numbers = sum(all(map(is_entry, column.cells)) for column in columns if column not in kept)
    outnumbered = not (gram or any_levels) and numbers > max(3, len(kept))
    if outnumbered or len(kept) < (1 if any_levels or len(table.rows) < 3 else 2):
        kept = columns
    labels = sorted({*columns} - {*kept}, key=lambda column: column.number)
    for column in labels:
        check_remarks(table, column, len(kept))
    if names := [str(column) for column in labels if column.name or any(column.cells)]:
        noun, verb = ("column", "holds") if len(names) == 1 else ("columns", "hold")
        what = f"the {noun} {listed(names)}, which {verb} no entries of the matrix"
        notes.add(table.place, f"left out {what}")
    if names := [str(column) for column in kept if column.reserved and not gram]:
        notes.add(table.place, f"took {listed(names)} for a factor, as it holds only -1 and 1")
    return Account(table, kept, labels, bool(gram))
