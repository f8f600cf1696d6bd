"""What tells the runs of a table from the text around them: names, numbers and levels."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby

from ..cells import Row, integer_of, is_data, is_entry, is_numeric, is_total

SERIAL = re.compile(r"([^-+0-9]*+)([0-9]{1,9})[]:.)]?")
PROSE = {"the", "of", "and", "for", "from", "with", "are", "order", "matrix", "matrices"}


def counts_up(cells: Sequence[str]) -> bool:
    first = integer_of(cells[0]) if cells else None
    return first in (0, 1) and all(integer_of(x) == k for k, x in enumerate(cells, first or 0))


def numbers_columns(row: Row) -> bool:
    """Whether the row is 0, 1, 2, ... or 1, 2, 3, ..., perhaps after a name for the labels."""
    numbers = row.cells if is_numeric(row.cells[0]) else row.cells[1:]
    return len(numbers) > 2 and counts_up(numbers)


def names_columns(header: Row, row: Row) -> bool:
    """Whether a line of text is the header of this row, and no mere title."""
    names, width = header.cells, len(row.cells)
    if (header.indent is None) != (row.indent is None) or len(names) < max(2, width - 1):
        return False
    if header.indent is not None or numbers_columns(header):
        return True
    prose = any(name.lower() in PROSE or is_numeric(name) for name in names)
    return len(names) <= width and not prose and not names[-1].endswith((".", ":"))


def is_title(row: Row) -> bool:
    """A word and a number, as in "Block 1", in one cell or with a space between them."""
    one = row.indent is None or len(row.cells) == 1
    return one and bool(re.fullmatch(r"[^\W\d]{3,} [0-9]+:?", " ".join(row.cells)))


def in_sequence(*rows: Row) -> bool:
    """Whether three rows or more have labels that count up, as r7, r8 and r9."""
    labels = [SERIAL.fullmatch(row.cells[0]) if len(row.cells) > 1 else None for row in rows]
    starts = {label and (label[1], int(label[2]) - k) for k, label in enumerate(labels)}
    return len(rows) > 2 and len(starts) == 1 and None not in starts


def with_worded_runs(block: Sequence[Row]) -> Iterator[Row]:
    """Runs in words, such as steel and brass, are known by the two levels of a column."""
    first, columns = block[0].cells, defaultdict[int, Counter[str]](Counter)
    body = [row for row in block if row.cells != first]  # the first may be a header, and recur
    for row in body:
        for column, cell in enumerate(row.cells, row.indent or 0):
            columns[column][cell] += bool(cell)
    pairs = {column: dict(counts.most_common(2)) for column, counts in columns.items()}
    levels = {k: two for k, two in pairs.items() if 3 * sum(two.values()) > 2 * len(body)}
    varied = (two.items() for two in levels.values() if len(two) == 2)
    worded = any(n > 1 and not is_entry(x) for two in varied for x, n in two)
    numbered = worded and body[-1].cells[0].isdigit() and (body[-1].indent or 0) not in levels
    for row in block:
        hits = sum(cell in levels.get(k, ()) for k, cell in enumerate(row.cells, row.indent or 0))
        run = 2 * hits > len(levels)
        if numbered:
            run = (run or row.cells != first) and row.cells[0].isdigit()
        yield row._replace(data=True) if worded and run and not is_total(row) else row


def marked(rows: Sequence[Row]) -> Iterator[Row]:
    """The rows, with those marked as data that only their neighbours show to be runs."""

    def form(row: Row) -> int:
        """Rows with delimiters are alike, and so are others of one width."""
        plain = row.data is not None or len(row.cells) < 2 or row.words
        return 0 if plain else len(row.cells) if row.indent is None else 1

    for width, group in groupby(rows, form):
        block = list(group)
        firsts = Counter(row.cells[0] for row in block if width).most_common(2)
        levels = [cell for cell, count in firsts if count > 1 and 4 * count >= len(block)]
        for k, row in enumerate(block if width else ()):
            if len(levels) == 2 and row.cells[0] in levels and is_total(row):
                block[k] = row._replace(data=True)  # "total" or "average" is a level here
            elif numbers_columns(row) and not row.indent and in_sequence(*block[k : k + 3]):
                block[k] = row._replace(data=True)  # run 1, with the levels 2 and 3
            elif (
                k
                and not is_data(row)
                and is_data(block[k - 1])
                and in_sequence(*block[k - 1 : k + 2])
            ):
                block[k] = row._replace(data=True)  # a run with bad cells
        doubtful = width and len(block) > 2 and not all(data := list(map(is_data, block[1:])))
        if doubtful and (width == 1 or not any(data) or in_sequence(*block[-3:])):
            yield from with_worded_runs(block)
        else:
            yield from block
