"""Matrices as a claims file gives them: by name, in notation, in rows, in a file, or in blocks."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from ..checker.arithmetic.exact import Matrix
from ..checker.arithmetic.gram import LARGEST_ORDER, Gram
from ..checker.errors import TooLarge
from ..matrices.arrays import IntArray
from ..matrices.kinds import Given, classify, parse_readings
from ..matrices.notation import is_notation, parse_notation
from ..readers.cells import Row, parse_row
from ..readers.files import plain_characters
from ..readers.sources import read_design, read_one
from ..runtime.errors import InputError, clipped

TERM = re.compile(r"([-+]?)([0-9]{0,4})([IJ])_\{?([0-9]{1,4})(?:,([0-9]{1,4}))?\}?")
SUM = re.compile(f"{TERM.pattern}(?:(?=[-+]){TERM.pattern})*")
ROWS = re.compile(r"[-+0-9\s,;&]+")
MOST_DEPTH = 12
# How the readers of files and of notation say that a matrix is too large, and not malformed.
PAST_THE_LIMIT = re.compile(rf"(limit of|from 1 to|largest order is) {LARGEST_ORDER}\b")


class Misprint(Exception):
    """What is printed has no meaning as it stands, so the claim is false as printed."""


def check_order(order: int, largest: int = LARGEST_ORDER) -> None:
    """A claim past a limit is not checked, and the other claims of its file still are."""
    if order > largest:
        raise TooLarge(f"order {order} is past the limit of {largest}")


def parse_sum(text: str) -> Matrix:
    """
    >>> parse_sum("4I_2-J_2"), parse_sum("-J_{1,2}")
    (((3, -1), (-1, 3)), ((-1, -1),))
    """
    terms = TERM.findall(text)
    shapes = {(int(height), int(width or height)) for *_, height, width in terms}
    (height, width), *others = shapes
    if others or not (height and width):
        raise InputError(f"the terms of {clipped(text)} differ in size, or have none.")
    check_order(max(height, width))
    factors = [(int(sign + (digits or "1")), letter) for sign, digits, letter, *_ in terms]
    return tuple(
        tuple(sum(f for f, letter in factors if letter == "J" or i == j) for j in range(width))
        for i in range(height)
    )


def parse_rows(lines: list[list[str]]) -> Matrix:
    if not lines or len(set(map(len, lines))) > 1:
        raise InputError("the rows are missing or ragged.")
    check_order(max(len(lines), len(lines[0])))
    return tuple(parse_row(Row(f"row {i}", cells)) for i, cells in enumerate(lines, 1))


@contextmanager
def sorting_out_size() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        if PAST_THE_LIMIT.search(str(error)):
            raise TooLarge(str(error)) from None
        raise


@dataclass(frozen=True, eq=False)
class Display:
    """`source` is text, the rows themselves, a grid of displays, or why it was not read.

    The `label` is only for showing: different matrices can have the same one.
    """

    label: str
    source: "str | Matrix | list[list[Display]] | TooLarge"

    def build(self) -> Matrix:
        if isinstance(self.source, TooLarge):
            raise self.source
        if isinstance(self.source, tuple):
            return self.source
        if isinstance(self.source, list):
            return self.assemble(self.source)
        text = plain_characters(self.source)
        if SUM.fullmatch(compact := "".join(text.split())):
            return parse_sum(compact)
        if is_notation(text):
            with sorting_out_size():
                return parse_notation(text)
        lines = [re.findall(r"[^\s,&]+", line) for line in re.split("[;\n]", text) if line.strip()]
        packed = all(len(cells) == 1 and set(cells[0]) <= set("+-") for cells in lines)
        return parse_rows([list(cells[0]) if packed else cells for cells in lines])

    @staticmethod
    def assemble(grid: list[list["Display"]]) -> Matrix:
        """Inside a larger matrix, B(...) has the diagonal of the whole."""
        order = sum(len(band[0].rows) for band in grid)
        check_order(order)
        rows: list[tuple[int, ...]] = []
        for band in grid:
            width = sum(len(cell.rows[0]) for cell in band)
            if len({len(cell.rows) for cell in band}) > 1 or width != order:
                raise InputError("its blocks do not fit together into a square.")
            parts = [cell.rows_within(order) for cell in band]
            rows += [sum(pieces, ()) for pieces in zip(*parts, strict=True)]
        return tuple(rows)

    def rows_within(self, order: int) -> Matrix:
        if not (isinstance(self.source, str) and self.source.startswith("B(")):
            return self.rows
        return tuple((*row[:i], order, *row[i + 1 :]) for i, row in enumerate(self.rows))

    @cached_property
    def rows(self) -> Matrix:
        try:
            return self.build()
        except InputError as error:
            raise Misprint(f"{self.label} cannot be read: {error}") from None

    @cached_property
    def given(self) -> Given:
        try:
            if len(self.rows) != len(self.rows[0]):
                raise InputError("it is not square.")
            with sorting_out_size():
                return classify(self.rows, lambda i, _: f"row {i + 1}")
        except InputError as error:
            raise Misprint(f"{self.label} is no Gram or sign matrix: {error}") from None

    @property
    def gram(self) -> Gram:
        return self.given.gram


def read_now(label: str, read: Callable[..., Matrix], *arguments: object) -> Display:
    try:
        return Display(label, read(*arguments))
    except TooLarge as error:
        return Display(label, error)


class Displays:
    """The table [matrices] of a claims file."""

    def __init__(self, named: Mapping[str, object], folder: Path) -> None:
        self.named, self.folder = named, folder.resolve()
        self.known: dict[str, Display] = {}

    def path_of(self, name: object) -> Path:
        """A stranger's claims must not bring other files of this machine into a report."""
        path = self.folder / str(name).replace("\0", "")
        if not path.resolve().is_relative_to(self.folder) or not path.is_file():
            raise InputError(f"'{clipped(name)}' is not a file in the folder of the claims.")
        return path

    def design(self, value: object) -> IntArray:
        """A row of signs for each run, read as `inspect` reads a design."""
        if isinstance(value, dict) and value.keys() == {"file"}:
            return read_design(self.path_of(value["file"])).signs
        try:
            return read_design(self.parse(value).rows).signs
        except (Misprint, TooLarge) as error:
            raise InputError(f"{str(error).rstrip('.')}.") from None

    def from_file(self, name: object, as_: object) -> Matrix:
        with sorting_out_size():
            given = read_one(self.path_of(name), "a claim", parse_readings(as_))
        # A 0/1 matrix with no zero would be taken for a sign matrix of the order below its own.
        return given.signs if given.signs and min(map(min, given.rows)) == 1 else given.rows

    def parse(self, value: object, label: str = "", depth: int = 0) -> Display:
        if depth > MOST_DEPTH:
            raise InputError("a matrix is defined by itself, or through too many others.")
        match value:
            case str(name) if name in self.named:
                if name not in self.known:
                    own = self.parse(self.named[name], name, depth + 1)
                    self.known[name] = Display(name, own.source)
                return self.known[name]
            case str(text):
                plain = plain_characters(text)
                if (
                    is_notation(text)
                    or ROWS.fullmatch(plain)
                    or SUM.fullmatch("".join(plain.split()))
                ):
                    return Display(label or clipped(text, 80), text)
                raise InputError(f"'{clipped(text)}' is not in [matrices], nor notation or rows.")
            case list(rows) if rows and all(isinstance(row, list) and row for row in rows):
                return read_now(label or "the matrix", parse_rows, [[*map(str, r)] for r in rows])
            case {"file": name, **rest} if rest.keys() <= {"as"}:
                return read_now(label or clipped(name), self.from_file, name, rest.get("as"))
            case {"blocks": [*bands], **rest} if bands and not rest:
                if all(isinstance(band, list) and band for band in bands):
                    grid = [[self.parse(cell, "", depth + 1) for cell in band] for band in bands]
                    return Display(label or "the block matrix", grid)
        raise InputError("a matrix is a name, notation, rows, {file = ...} or {blocks = [[...]]}.")
