"""Column types. If M = RRᵀ is nonsingular then Q = I - RᵀM⁻¹R is a projection of rank n - k.

So a column x has the *slack* 1 - xᵀM⁻¹x ≥ 0, and two columns have (xᵀM⁻¹x')² at most the product
of their slacks, with equality if k ≥ n - 1. In a square every slack is zero.

A column's type is the vector t of its sums over the classes, with its first nonzero sum positive.
With G the block sums, and p_a the inner product of two columns within class a,

    xᵀM⁻¹x' = tᵀG⁻¹t' + Σ_a (p_a - t_a t'_a / s_a) / gap_a.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, cached_property, lru_cache
from itertools import accumulate, compress, product
from math import gcd, isqrt, lcm, prod
from operator import itemgetter, mul

from ..arithmetic.exact import Rows, adjugate, dot
from ..arithmetic.gram import Gram, Moment
from ..errors import limit, require
from ..work import spend

ColumnType = tuple[int, ...]

MOST_SUMS = 2**38
MOST_TRIALS = 2**31
MOST_SUMS_WITH_SLACK = 2**21
MOST_TYPES = 20_000
# These three bear only on speed.
BATCH, TRIALS_FOR_A_HEAD, LONGEST_LIST = 256, 256, 2**20


def moment_of(column_type: ColumnType, moment: Moment) -> int:
    return column_type[moment[0]] * column_type[moment[1]] if moment else 1


def overlaps(size: int, left: int, right: int) -> range:
    """The inner products of two sign vectors of this size and these sums."""
    return range(abs(left + right) - size, size - abs(left - right) + 1, 4)


def linear_condition(form: Rows, target: int, hint: int, probe: list[int]) -> tuple[int, list[int]]:
    """A modulus r and a vector f such that tᵀ·form·t = target implies f·t ≡ 0 (mod r).

    Let f = form·probe. If q divides the target and every coefficient of the quadratic form
    (f·probe)·tᵀ·form·t - (f·t)², then it divides (f·t)², so any r with r² | q will do. The hint
    and the probe only help to find a large one.
    """
    f = [dot(row, probe) for row in form]
    scale = dot(f, probe)
    rest = (scale * m - f[a] * f[b] for a, row in enumerate(form) for b, m in enumerate(row[a:], a))
    q = gcd(target, *rest) or 1
    return gcd(hint, q, q // gcd(hint, q)), f


def linear_values(coefficients: Iterable[int], choices: Sequence[range]) -> list[int]:
    """coefficients·t, for each t in the product of the choices."""
    values = [0]
    for coefficient, own in zip(coefficients, choices, strict=True):
        steps = [coefficient * t for t in own]
        values = [value + step for value in values for step in steps]
    return values


def quadratic_values(form: Rows, choices: Sequence[range]) -> list[int]:
    """tᵀ·form·t, for each t in the product of the choices."""
    values = [0]
    for a, own in enumerate(choices):
        steps = [(2 * t, form[a][a] * t * t) for t in own]
        pairs = zip(values, linear_values(form[a][:a], choices[:a]), strict=True)
        values = [
            value + twice * cross + square for value, cross in pairs for twice, square in steps
        ]
    return values


class Tails:
    """Vectors u with their values q(u), to be tested all at once for q(u) + 2 hᵀ·cross·u = value.

    A list of numbers is held as the digits of one large integer, in a base above twice any of them.
    Sums and multiples of such integers are then those of the lists.
    """

    def __init__(self, valued: list[tuple[int, ColumnType]], cross: Rows, bound: int) -> None:
        values, self.tails = zip(*valued, strict=True)
        self.width = bound.bit_length() // 8 + 1
        spend(len(valued) * (len(cross[0]) + 4) ** 2, "listing types")
        self.half = 1 << 8 * self.width - 1
        self.zero = self.half.to_bytes(self.width, "little")
        self.ones = int.from_bytes((1).to_bytes(self.width, "little") * len(valued), "little")
        self.own = self.pack(values)
        coordinates = [self.pack(entries) for entries in zip(*self.tails, strict=True)]
        self.images = [2 * dot(row, coordinates) for row in cross]

    def pack(self, values: Iterable[int]) -> int:
        digits = [(value + self.half).to_bytes(self.width, "little") for value in values]
        return int.from_bytes(b"".join(digits), "little") - self.half * self.ones

    def with_value(self, head: ColumnType, value: int) -> Iterator[ColumnType]:
        """Half the base is added to every digit, so that none is negative."""
        spend(len(self.tails) * len(self.tails[0]) * self.width**2 // 500, "listing types")
        total = self.own + dot(head, self.images) + (self.half - value) * self.ones
        digits, place = total.to_bytes(self.width * len(self.tails), "little"), -1
        while (place := digits.find(self.zero, place + 1)) >= 0:
            if place % self.width == 0:
                yield self.tails[place // self.width]


def sum_choices(sizes: Sequence[int]) -> list[range]:
    """The values of each block sum, descending. The first is taken not to be negative."""
    return [range(size, -size - 1 if a else -1, -2) for a, size in enumerate(sizes)]


def head_length(form: Rows, sizes: Sequence[int], trials: int) -> int:
    """Where to cut a vector, which bears only on speed. Halves are cheapest to list. If there are
    far more trials than that, a cut across which the form is small saves most of them.
    """
    counts = list(accumulate(map(len, sum_choices(sizes)), mul, initial=1))
    box, places = counts[-1], range(1, len(sizes))
    middle = next((a for a in places if counts[a] * counts[a + 1] >= box), 1)
    longest = min(trials // TRIALS_FOR_A_HEAD, LONGEST_LIST)
    others = [a for a in places if max(counts[a], box // counts[a]) <= longest]

    def coupling(cut: int) -> int:
        return dot(sizes[:cut], (dot(map(abs, row[cut:]), sizes[cut:]) for row in form[:cut]))

    return min([middle, *others], key=coupling) if others else middle


def sums_with_value(
    form: Rows, sizes: Sequence[int], target: int, hint: int = 1
) -> list[ColumnType]:
    """Every vector t of block sums with tᵀ·form·t = target, up to sign, in descending order.

    It cuts t into a head h and a tail u, so that the value is q(h) + q(u) + 2 hᵀ·cross·u. No |u_b|
    is above s_b, so the last term is at most 2 Σ_b |(hᵀ·cross)_b|·s_b in magnitude. A head is tried
    with the tails that meet the linear condition, and whose q(u) is so near to target - q(h).
    """
    choices = sum_choices(sizes)
    limit(box := prod(map(len, choices)), MOST_SUMS, "vectors of block sums to try")
    modulus, coefficients = 1, [0] * len(sizes)
    for base in (3, 5, 7, 11):
        if modulus**2 < box:
            probe = [pow(base, a, 101) for a in range(len(sizes))]
            condition = linear_condition(form, target, hint, probe)
            modulus, coefficients = max((modulus, coefficients), condition)
    coefficients = [coefficient % modulus for coefficient in coefficients]
    cut = head_length(form, sizes, box // modulus)
    cross = [row[cut:] for row in form[:cut]]

    def vectors(part: slice) -> Iterator[tuple[int, ColumnType, int]]:
        """Each between its value and its term of the linear condition."""
        own = choices[part]
        spend(10 * prod(map(len, own)), "listing types")
        values = quadratic_values([row[part] for row in form[part]], own)
        return zip(values, product(*own), linear_values(coefficients[part], own), strict=True)

    tails: dict[int, list[tuple[int, ColumnType]]] = {}
    for value, tail, term in sorted(vectors(slice(cut, None)), key=itemgetter(0)):
        tails.setdefault(-term % modulus, []).append((value, tail))
    columns, windows, trials = list(zip(*cross, strict=True)), [], 0
    for value, head, term in vectors(slice(cut)):
        if bucket := tails.get(residue := term % modulus):
            spend(len(form) * (len(head) + 4) // 4, "listing types")
            reach = 2 * dot((abs(dot(head, column)) for column in columns), sizes[cut:])
            start = bisect_left(bucket, target - value - reach, key=itemgetter(0))
            end = bisect_right(bucket, target - value + reach, key=itemgetter(0))
            limit(trials := trials + end - start, MOST_TRIALS, "trials in listing types")
            if start < end:
                windows.append((head, target - value, residue, start - start % BATCH, end))

    bound = abs(target) + max(max(map(abs, row)) for row in form) * sum(sizes) ** 2 + max(sizes)
    batch = cache(lambda residue, k: Tails(tails[residue][k : k + BATCH], cross, bound))
    found = []
    for head, value, residue, start, end in windows:
        for k in range(start, end, BATCH):
            matches = batch(residue, k).with_value(head, value)
            found += [head + tail for tail in matches if head + tail >= (0,) * len(sizes)]
        limit(len(found), MOST_TYPES, "types")
    return sorted(found, reverse=True)


class Columns:
    """The form xᵀM⁻¹x' = (tᵀ·form·t' + Σ_a weights_a p_a) / unit, in integers."""

    def __init__(self, gram: Gram) -> None:
        require(gram.determinant, "column types need a positive definite matrix")
        determinant, inverse = adjugate(gram.block_sums)
        pairs = list(zip(gram.sizes, gram.gaps, strict=True))
        unit = lcm(determinant, *(size * gap for size, gap in pairs if size > 1))
        form = [[entry * (unit // determinant) for entry in row] for row in inverse]
        weights = [unit // gap if size > 1 else 0 for size, gap in pairs]
        for a, size in enumerate(gram.sizes):
            form[a][a] -= weights[a] // size
        common = gcd(unit, *weights, *(entry for row in form for entry in row))
        self.gram, self.shape = gram, gram.shape
        self.unit = unit // common
        self.weights = [weight // common for weight in weights]
        self.form = [[entry // common for entry in row] for row in form]
        self.room = self.unit - dot(self.weights, gram.sizes)

    def slack(self, column_type: ColumnType) -> int:
        """(1 - xᵀM⁻¹x)·unit."""
        return self.room - dot(column_type, (dot(row, column_type) for row in self.form))

    def admits(self, slack: int) -> bool:
        """For k < n. Without x, R has the Gram matrix M - xxᵀ, of determinant (1 - xᵀM⁻¹x)·det M.
        If k = n - 1 then what is left of R is square, so that is the square of an integer.
        """
        if slack < 0 or self.shape.size < self.shape.runs - 1:
            return slack >= 0
        left = slack * (self.gram.determinant or 0) // self.unit
        return isqrt(left) ** 2 == left

    @cached_property
    def types(self) -> list[ColumnType]:
        """The admissible types: those whose slack a column can have, in descending order."""
        sizes = self.gram.sizes
        if self.shape.is_square:
            return sums_with_value(self.form, sizes, self.room, isqrt(self.gram.determinant or 1))
        choices = sum_choices(sizes)
        limit(box := prod(map(len, choices)), MOST_SUMS_WITH_SLACK, "vectors of block sums to try")
        spend(20 * box, "listing types")
        values = quadratic_values(self.form, choices)
        good = {value for value in set(values) if self.admits(self.room - value)}
        found = compress(product(*choices), map(good.__contains__, values))
        types = [t for t in found if t >= (0,) * len(sizes)]
        limit(len(types), MOST_TYPES, "types")
        return types

    @cached_property
    def slacks(self) -> dict[ColumnType, int]:
        spend(len(self.types) * len(self.form) ** 2 // 4, "listing types")
        return {t: self.slack(t) for t in self.types}

    def compatible(self, left: ColumnType, others: Sequence[ColumnType]) -> Iterator[bool]:
        """For each other type, whether a column of it and one of `left` can have an xᵀM⁻¹x' that
        suits their slacks. All must be admissible.
        """
        image = [dot(row, left) for row in self.form]
        groups = {
            weight: [a for a, own in enumerate(self.weights) if own == weight]
            for weight in set(self.weights) - {0}
        }
        spend((len(left) + 4) * (len(left) + 6 * len(others)), "comparing column types")
        for right in others:
            values = {dot(image, right)}
            for weight, group in groups.items():
                ranges = [overlaps(self.gram.sizes[a], left[a], right[a]) for a in group]
                totals = range(sum(r[0] for r in ranges), sum(r[-1] for r in ranges) + 1, 4)
                spend(3 * len(values) * len(totals), "comparing column types")
                values = {value + weight * total for value in values for total in totals}
            most = self.slacks[left] * self.slacks[right]
            if self.shape.size < self.shape.runs - 1:
                yield min(map(abs, values)) ** 2 <= most
            else:
                yield any(value * value == most for value in values)

    def most_copies(self, column_type: ColumnType) -> int:
        """A bound on the columns of one type. With m of them G - m·ttᵀ is positive semidefinite,
        so m·tᵀG⁻¹t ≤ 1, and tᵀG⁻¹t is xᵀM⁻¹x less the module's sum over the classes.
        """
        if not all(self.compatible(column_type, [column_type])):
            return 1
        scale = lcm(*self.gram.sizes)
        classes = zip(self.weights, self.gram.sizes, column_type, strict=True)
        within = sum(w * (s * s - t * t) * (scale // s) for w, s, t in classes)
        share = (self.unit - self.slacks[column_type]) * scale - within
        return min(self.shape.runs, self.unit * scale // share) if share else self.shape.runs


@lru_cache(maxsize=4)
def columns_of(gram: Gram) -> Columns:
    return Columns(gram)
