"""What the formats and the layout hand on: tables of cells."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from ..checker.arithmetic.exact import Matrix
from ..matrices.notation import leaves_diagonal_open, parse_notation
from .cells import Level, Row, level_of


@dataclass(frozen=True)
class Table:
    """`header` names the columns, and `beside` holds the rows around it that were left out. The
    `gap` of such a row says that a blank line parts it from the table.

    A `whole` table is known to end where it does, so it is no stack of matrices. An `optional` one
    may be skipped if the file has a matrix elsewhere. `design` says that its format holds designs.
    """

    rows: Sequence[Row]
    header: Row | None = None
    whole: bool = False
    optional: bool = False
    design: bool = False
    beside: Sequence[Row] = ()

    @property
    def place(self) -> str:
        return self.rows[0].place

    @property
    def size(self) -> int:
        return sum(len(row.cells) for row in self.rows)

    @cached_property
    def levels(self) -> set[Level]:
        """What stands in more than one cell, and -1 with 1."""
        counts = Counter(level_of(cell) for row in self.rows for cell in row.cells if cell)
        levels = {level for level, count in counts.items() if count > 1}
        return levels | {-1} if 1 in levels else levels

    @property
    def is_list(self) -> bool:
        """One row, or one column."""
        return len(self.rows) == 1 or all(len(row.cells) == 1 for row in self.rows)


@dataclass(frozen=True)
class NamedGram:
    """A Gram matrix given in notation or in Brent's form, which leaves nothing to decide."""

    place: str
    rows: Matrix
    open_diagonal: bool = False

    @classmethod
    def parse(cls, place: str, text: str) -> "NamedGram":
        return cls(place, parse_notation(text), leaves_diagonal_open(text))


Found = Table | NamedGram


def folded(place: str, cells: Sequence[str], height: int, by_columns: bool = False) -> Table:
    """A flat list as a table of this many rows."""
    width = len(cells) // height
    rows = (
        cells[i::height] if by_columns else cells[i * width : (i + 1) * width]
        for i in range(height)
    )
    return Table([Row(place, row) for row in rows], whole=True)
