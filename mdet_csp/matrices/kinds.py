"""The kinds of matrix, and which of them a square of integers is."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from ..checker.arithmetic.exact import Matrix, products, transpose
from ..checker.arithmetic.gram import LARGEST_ORDER, Gram
from ..checker.arithmetic.shape import Shape
from ..runtime.errors import InputError, clipped
from .signs import signs_of_binary

SIGN, BINARY, GRAM, DESIGN = "sign", "binary", "gram", "design"

Readings = frozenset[str]
"""The ways in which a table may be read. A saturated design is read as a sign matrix."""

ANY_READING: Readings = frozenset({SIGN, BINARY, GRAM, DESIGN})

ANY_SHAPE = "any shape"
"""Among the readings, this admits a design that is not saturated, and its information matrix."""

RECTANGLE = "rectangle"
"""With this, a bare table of ±1 is a sign matrix as it stands, even if it is not square."""

Place = Callable[[int, int], str]
"""Where a user would look for the entry of this row and column, such as "line 4"."""


@dataclass(frozen=True)
class Factor:
    """Its name, if the file has one, and how the file writes the levels -1 and 1."""

    name: str | None
    low: str
    high: str


@dataclass(frozen=True)
class Given:
    """A matrix as it was read. A design has `factors`, and its rows are the model matrix X.

    A matrix in notation has an `open_diagonal`, which is its size unless the user gives the runs.
    """

    kind: str
    rows: Matrix
    factors: tuple[Factor, ...] = ()
    open_diagonal: bool = False

    @property
    def shape(self) -> Shape:
        if self.kind == GRAM:
            return Shape(self.rows[0][0], len(self.rows))
        border = self.kind == BINARY
        return Shape(len(self.rows) + border, len(self.rows[0]) + border)

    @property
    def signs(self) -> Matrix | None:
        if self.kind == GRAM:
            return None
        return signs_of_binary(self.rows) if self.kind == BINARY else self.rows

    @property
    def by_indices(self) -> Matrix | None:
        """The R with RRᵀ = `gram`. A design that is not saturated stands for XᵀX, so R = Xᵀ."""
        return transpose(self.rows) if self.kind == DESIGN else self.signs

    @cached_property
    def gram(self) -> Gram:
        return Gram(self.rows if self.kind == GRAM else products(self.by_indices or ()))


def parse_readings(as_: object) -> Readings:
    if as_ is None:
        return ANY_READING
    if not isinstance(as_, str) or as_ not in ANY_READING:
        raise InputError(
            f"a matrix is read as sign, binary, gram or design, not as '{clipped(as_)}'."
        )
    return frozenset({as_})


def unsaturated(runs: int, factors: int) -> str:
    return (
        f"a design of {runs} runs and {factors} factor{'s' * (factors != 1)} is not saturated, "
        f"which takes {runs - 1}"
    )


def check_gram(rows: Matrix, place: Place, readings: Readings) -> None:
    size = len(rows)
    runs, count = Counter(row[i] for i, row in enumerate(rows)).most_common(1)[0]
    if not 1 < size < runs <= LARGEST_ORDER or 2 * count <= size:
        runs = size
    kind = f"a Gram matrix of order {size}" if runs == size else "this information matrix"
    for i, (row, column) in enumerate(zip(rows, transpose(rows), strict=True)):
        if row[i] != runs:
            raise InputError(
                f"{place(i, i)}: diagonal entry ({i + 1},{i + 1}) is {row[i]}; {kind} has {runs} "
                "on its diagonal."
            )
        if row[:i] != column[:i]:
            j = next(j for j in range(i) if row[j] != column[j])
            raise InputError(
                f"{place(i, j)}: entry ({i + 1},{j + 1}) is {row[j]} but entry ({j + 1},{i + 1}) "
                f"is {column[j]}; a Gram matrix is symmetric."
            )
    if runs > size and ANY_SHAPE not in readings:
        raise InputError(
            f"{place(0, 0)}: diagonal entry (1,1) is {runs}; a Gram matrix of order {size} has "
            f"{size} on its diagonal. It may be an information matrix, but "
            f"{unsaturated(runs, size - 1)}."
        )


def stray_entry(rows: Matrix, place: Place, readings: Readings) -> InputError:
    """The first entry that keeps the rows from being a sign matrix or a 0/1 matrix."""
    entries, order = [entry for row in rows for entry in row], len(rows)
    signs = SIGN in readings and entries.count(-1) >= entries.count(0)
    allowed = {1, -1} if signs else {0, 1}
    i, j = divmod(next(k for k, entry in enumerate(entries) if entry not in allowed), order)
    rules = {
        SIGN: "a sign matrix holds only ±1",
        BINARY: "a 0/1 matrix holds only 0 and 1",
        GRAM: f"a Gram matrix has {order} on its diagonal",
    }
    broken = ", and ".join(rule for kind, rule in rules.items() if kind in readings)
    return InputError(f"{place(i, j)}: entry ({i + 1},{j + 1}) is {rows[i][j]}; {broken}.")


def classify(rows: Matrix, place: Place, readings: Readings = ANY_READING) -> Given:
    """Zeros are -1 only where no 0/1 matrix is wanted."""
    order, values = len(rows), set().union(*rows)
    if rows == ((1,),) and GRAM in readings:
        return Given(GRAM, rows)
    if values <= {1, -1} and SIGN in readings:
        return Given(SIGN, rows)
    if values <= {0, 1} and BINARY in readings:
        if order == LARGEST_ORDER:
            raise InputError(
                f"{place(0, 0)}: a 0/1 matrix of size {order} stands for order {order + 1}, and "
                f"the largest order is {LARGEST_ORDER}; if 0 stands for -1, give --as sign."
            )
        return Given(BINARY, rows)
    if values <= {0, 1} and SIGN in readings:
        return Given(SIGN, tuple(tuple([2 * entry - 1 for entry in row]) for row in rows))
    small_diagonal = 2 * sum(abs(row[i]) <= 1 for i, row in enumerate(rows)) > order
    if GRAM not in readings or (small_diagonal and readings & {SIGN, BINARY}):
        raise stray_entry(rows, place, readings)
    check_gram(rows, place, readings)
    return Given(GRAM, rows)
