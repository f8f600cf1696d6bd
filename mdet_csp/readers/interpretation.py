"""What a table is: a square matrix, a stack of them, a design, or none of these."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import chain, combinations

from ..checker.arithmetic.exact import dot
from ..checker.arithmetic.gram import LARGEST_ORDER
from ..matrices.kinds import (
    ANY_READING,
    BINARY,
    DESIGN,
    GRAM,
    RECTANGLE,
    SIGN,
    Given,
    Readings,
    classify,
)
from ..runtime.errors import InputError
from .accounting import Account, account_for_columns, account_for_rows
from .cells import (
    SYMBOLS,
    USUAL_LEVELS,
    Row,
    check_dots,
    integer_of,
    level_of,
    number_of,
    parse_row,
)
from .columns import BITS, SIGNS, Column, coding_of
from .designs import design
from .layout.shapes import rectangular
from .notes import Notes, counted
from .tables import Table


def note_rounding(rows: Sequence[Row], notes: Notes) -> None:
    cells = set(chain.from_iterable(row.cells for row in rows)) - SYMBOLS.keys()
    if any(integer_of(cell) != number_of(cell) for cell in cells):
        notes.add(rows[0].place, "rounded entries that are within 1e-9 of integers")


def note_border(given: Given, place: str, notes: Notes) -> None:
    """A square of 0 and 1 always has two readings."""
    size = len(given.rows)
    other = f"a sign matrix of order {size}"
    if size % 4 == 0:
        signs = [[2 * entry - 1 for entry in row] for row in given.rows]
        if not any(dot(left, right) for left, right in combinations(signs, 2)):
            other = f"a Hadamard matrix of order {size}"
    notes.add(
        place,
        f"bordered a 0/1 matrix of size {size} to a sign matrix of order {size + 1}; with 0 for -1 "
        f"it is {other}, which --as sign reads",
    )


def squares(rows: Sequence[Row], readings: Readings, notes: Notes) -> list[Given]:
    """The rows, cut into square matrices."""

    def square(own: Sequence[Row]) -> Given:
        return classify(tuple(map(parse_row, own)), lambda i, j: own[i].place_of(j), readings)

    order = len(rows[0].cells)
    matrices = [square(rows[start : start + order]) for start in range(0, len(rows), order)]
    for given, row in zip(matrices, rows[::order], strict=True):
        if given.kind == BINARY and readings >= ANY_READING:
            note_border(given, row.place, notes)
    note_rounding(rows, notes)
    return matrices


def stack(
    table: Table, rows: Sequence[Row], labels: Sequence[Column], readings: Readings, notes: Notes
) -> list[Given] | None:
    """One square matrix, or several with nothing between them; None if the rows are one table.

    A tall table of two levels may as well be a design. Labels that start again say that it is
    several matrices, and a header or run numbers hold it together.
    """
    height, order = len(rows), len(rows[0].cells)
    if height % order or order > LARGEST_ORDER or (height > order and (table.whole or order == 1)):
        return None
    parted = any(x.cells[order:] == x.cells[:-order] and len(x.levels) == order for x in labels)
    doubtful = height > order and not parted and integer_of(rows[0].cells[0]) in (-1, 0, 1)
    if doubtful and (table.header or any(len(column.levels) == height for column in labels)):
        return None
    matrices = squares(rows, readings, own := Notes())
    notes.merge(own)
    if doubtful:
        factors = counted(order - all(row.cells[0] in "+1" for row in rows), "factor")
        notes.add(
            table.place,
            f"cut {height} rows of {order} into {len(matrices)} square matrices; if it is one "
            f"design of {height} runs and {factors}, give --as design",
        )
    return matrices


def grams(account: Account, readings: Readings, notes: Notes) -> list[Given]:
    rows = account.rows
    if DESIGN in readings and GRAM not in readings:
        raise account.wrong_shape("it is a Gram matrix, and no design")
    if any("." in row.cells for row in rows):  # as GAP prints it; in a design it is missing
        notes.add(account.table.place, "read each lone dot as 0")
        rows = [row._replace(cells=["0" if x == "." else x for x in row.cells]) for row in rows]
    if matrices := stack(account.table, rows, account.labels, readings, notes):
        return matrices
    check_dots(rows)
    raise account.wrong_shape("a Gram matrix is square")


def says_design(account: Account, readings: Readings) -> bool:
    """Whether its format, its header or its levels say that the table is no plain square."""
    table, columns, coding = account.table, account.columns, coding_of(account.columns)
    if coding not in (SIGNS, BITS) or not all(column.is_coded(coding) for column in columns):
        own = coding not in (SIGNS, BITS) or not all(column.share(coding) for column in columns)
        return bool(own and table.header) or len(table.rows) != len(columns)
    declared = table.design if coding == BITS else table.header and columns[0].is_coded({1})
    return DESIGN in readings and bool(declared or any(x.is_intercept for x in columns))


def is_bare_rectangle(table: Table, readings: Readings) -> bool:
    """Of signs. A tall one may be a design or a stack of squares, but not with --as sign."""
    height, width = len(table.rows), len(table.rows[0].cells)
    if RECTANGLE not in readings or table.header or table.design or height == width:
        return False
    stacked = height % width == 0 and width > 1 and not table.whole
    wanted = height < width or (SIGN in readings and not (stacked and DESIGN in readings))
    cells = set(chain.from_iterable(row.cells for row in table.rows))
    signs = all(SYMBOLS.get(cell, integer_of(cell)) in (1, -1) for cell in cells)
    return wanted and signs and max(height, width) <= LARGEST_ORDER


def read_rectangle(table: Table, readings: Readings, notes: Notes) -> list[Given]:
    """As it stands if that can be done, and otherwise without its labels."""
    height, as_design = len(table.rows), DESIGN in readings and not readings >= ANY_READING
    if is_bare_rectangle(table, readings):
        for row in (row for row in table.rows[1:] if row.gap):
            raise InputError(
                f"{row.place}: a blank line does not part matrices that are not square; put a "
                "title above each, or remove it."
            )
        note_rounding(table.rows, notes)
        notes.add(table.place, f"read a {height}x{len(table.rows[0].cells)} sign matrix as it is")
        return [Given(SIGN, tuple(map(parse_row, table.rows)))]
    account_for_rows(table, any_shape=height > len(table.rows[0].cells) == 2)
    if not (table.header or table.design or as_design):
        with suppress(InputError):  # it comes again below, unless labels were its cause
            if matrices := stack(table, table.rows, [], readings, notes):
                return matrices
    account = account_for_columns(table, bool(table.header) or as_design, notes)
    if account.is_gram:
        return grams(account, readings, notes)
    if as_design or (height > 1 and says_design(account, readings)):
        return [design(account, readings, notes)]
    matrices = stack(table, account.rows, account.labels, readings, notes)
    named = all(len(x.levels) == 2 and (x.name or "").strip("V0123456789") for x in account.columns)
    if matrices and len(matrices) == 1 and (named or any(x.reserved for x in account.labels)):
        notes.add(
            table.place, f"read a square; a design of {height} runs fits {height - 1} factors"
        )
    return matrices or [design(account, readings, notes)]


def interpret(table: Table, readings: Readings, notes: Notes) -> list[Given]:
    """The matrices that a table stands for. The InputError says why it stands for none."""
    line = table.whole and table.is_list and is_bare_rectangle(table, readings)
    parts = [table] if line else rectangular(table, notes)
    matrices = [given for part in parts for given in read_rectangle(part, readings, notes)]
    own_levels = {level_of(x) for f in matrices[0].factors for x in (f.low, f.high)} - USUAL_LEVELS
    if own_levels - {2} or not matrices[0].shape.is_square:
        account_for_rows(table, any_shape=True)
    return matrices
