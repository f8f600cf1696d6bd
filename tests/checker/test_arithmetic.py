"""The checker's mathematics, against SymPy and brute force."""

import random
from fractions import Fraction
from itertools import combinations, combinations_with_replacement, product

import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import mdet_csp
from mdet_csp.checker.arithmetic.exact import adjugate, dot
from mdet_csp.checker.arithmetic.gram import Gram
from mdet_csp.checker.certificates import refutations
from mdet_csp.checker.certificates.columns import Columns, sums_with_value
from mdet_csp.checker.certificates.pairs import Pair
from mdet_csp.checker.errors import TooLarge
from mdet_csp.checker.searches.canonical import canonical_form
from mdet_csp.decompose.obstructions.arithmetic import plain_reason
from mdet_csp.decompose.obstructions.farkas import farkas_reason
from mdet_csp.decompose.obstructions.hasse_minkowski import hasse_reason

from ..helpers import all_grams, gram_of, least_form, random_signs, rows_of, symmetric_matrices

COLUMNS = "mdet_csp.checker.certificates.columns"


@st.composite
def grams_with_classes(draw):
    sizes = draw(st.lists(st.integers(1, 3), min_size=1, max_size=4))
    order, owners = sum(sizes), draw(st.permutations(np.repeat(range(len(sizes)), sizes).tolist()))
    table = {(a, b): draw(st.integers(-3, 3)) for a in range(4) for b in range(a, 4)}
    rows = [[table[min(a, b), max(a, b)] for b in owners] for a in owners]
    return gram_of(np.where(np.eye(order), order, rows))


def type_of(gram, column):
    sums = tuple(sum(int(column[i]) for i in members) for members in gram.classes)
    return max(sums, tuple(-t for t in sums))


@given(grams_with_classes())
def test_determinant_and_definiteness(gram):
    definite = np.linalg.eigvalsh(np.array(gram.rows)).min() > -1e-9
    assert gram.determinant == (sympy.Matrix(gram.rows).det() if definite else None)
    if gram.determinant:
        assert (
            sympy.Matrix(adjugate(gram.rows)[1]) == sympy.Matrix(gram.rows).inv() * gram.determinant
        )


def some_candidates():
    lists = [(7, 3, 9), (9, 30, 12), (11, 290, 1)]
    return [
        gram_of(c.gram) for n, d, step in lists for c in mdet_csp.search(n, d).candidates[::step]
    ]


def test_types_and_compatibility_against_every_column():
    for gram in some_candidates():
        determinant, inverse = adjugate(gram.rows)
        signs = np.array(list(product((1, -1), repeat=gram.shape.order)))
        admissible = signs[((signs @ inverse) * signs).sum(axis=1) == determinant]
        types, columns = [type_of(gram, x) for x in admissible], Columns(gram)
        assert columns.types == sorted(set(types), reverse=True)
        pairs = np.argwhere(admissible @ inverse @ admissible.T == 0) if types else ()
        fitting = {(types[i], types[j]) for i, j in pairs}
        for t in columns.types:
            expected = [(t, u) in fitting for u in columns.types]
            assert list(columns.compatible(t, columns.types)) == expected


@pytest.mark.parametrize("order", range(2, 21))
def test_nothing_refutes_a_planted_matrix(order):
    for seed in range(12 if order < 15 else 2):
        matrix = random_signs(order, seed)
        gram = gram_of(matrix @ matrix.T)
        assert plain_reason(gram) is None
        assert hasse_reason(gram) is None
        if gram.determinant:
            assert farkas_reason(gram) is None
            columns, types = Columns(gram), [type_of(gram, x) for x in matrix.T]
            assert all(types.count(t) <= columns.most_copies(t) for t in types)


def test_nothing_refutes_a_gram_of_order_five_or_less():
    for rows in set().union(*map(all_grams, range(1, 6))):
        gram = Gram(rows)
        assert (plain_reason(gram), hasse_reason(gram)) == (None, None)


def test_plain_reasons_are_all_that_order_three_needs():
    for rows in symmetric_matrices(3, range(-4, 5)):
        assert (plain_reason(Gram(rows)) is None) == (rows in all_grams(3))


def hilbert_symbol(a, b, prime):
    """By its definition: whether ax² + by² = z² has a primitive solution, modulo p³."""
    reduced = []
    for value in (a, b):
        while value % prime**2 == 0:
            value //= prime**2
        reduced.append(value % prime**3)
    x, y = np.meshgrid(*[np.arange(prime**3)] * 2)
    values = (reduced[0] * x * x + reduced[1] * y * y) % prime**3
    return (
        1 if np.isin(values[(x % prime > 0) | (y % prime > 0)], x[0] ** 2 % prime**3).any() else -1
    )


@pytest.mark.parametrize("name", ["B(3_5)", "B(5,1_6)", "B(4_3,3)", "B(6,3,2_3)", "S(-3_2,1_14)"])
@pytest.mark.parametrize("prime", [3, 5])
def test_hasse_invariant_against_its_definition(name, prime):
    gram = gram_of(name)
    pivots = [Fraction(str(d)) for d in sympy.Matrix(gram.rows).LDLdecomposition()[1].diagonal()]
    diagonal = [d.numerator * d.denominator for d in pivots]
    expected = np.prod([hilbert_symbol(a, b, prime) for a, b in combinations(diagonal, 2)])
    assert refutations.hasse_invariant(refutations.diagonal_form(gram), prime) == expected


def test_pair_elimination_keeps_the_types_of_a_real_matrix():
    for candidate in mdet_csp.prove(9, 41).candidates + mdet_csp.prove(11).candidates:
        if (matrix := candidate.matrix) is not None:
            pair = Pair(gram_of(matrix @ matrix.T), gram_of(matrix.T @ matrix))
            left = pair.surviving_types()
            for side, a in pair.lines:
                for i in pair.grams[side].classes[a]:
                    line = (matrix, matrix.T)[side][i]
                    sums = tuple(
                        int(line[members].sum()) for members in pair.grams[1 - side].classes
                    )
                    assert sums in left[side, a]


def test_canonical_form_separates_exactly_the_permutation_classes():
    forms = {(canonical_form(m, 1), least_form(m)) for m in symmetric_matrices(5, (1, -3))}
    assert len(forms) == len({a for a, _ in forms}) == len({b for _, b in forms}) == 34


@given(st.integers(0, 10**6))
def test_canonical_form_is_a_permutation_and_ignores_labels(seed):
    chance = np.random.default_rng(seed)
    upper = np.triu(chance.choice([-1, 3, -5], (7, 7), p=[0.65, 0.3, 0.05]), 1)
    matrix, order = upper + upper.T + 7 * np.eye(7, dtype=int), chance.permutation(7)
    form = canonical_form(rows_of(matrix), -1)
    assert form == canonical_form(rows_of(matrix[np.ix_(order, order)]), -1)
    assert least_form(form) == least_form(matrix)


@pytest.mark.parametrize(
    ("order", "upper"),
    [(1, 1), (2, 1), (3, 1), (4, 2), (5, 3), (6, 5), (7, 9), (10, 144), (13, 3645), (16, 131072),
     (23, 711034613), (27, 204790288427), (31, 79451284128696)],
)  # fmt: skip
def test_bounds(order, upper):
    result = mdet_csp.bounds(order)
    assert result.upper == upper == min(bound.floor for bound in result.bounds)


def values_of_all_sums(form, sizes):
    box = product(*(range(size, -size - 1, -2) for size in sizes))
    return {t: dot(t, [dot(row, t) for row in form]) for t in box if t >= (0,) * len(t)}


@pytest.mark.parametrize("seed", range(60))
def test_sums_with_a_value_against_every_vector(seed):
    """A form of rank one modulo q² has a linear condition. The entries are of any size and sign."""
    draw = random.Random(seed)
    sizes = [draw.randint(1, 5) for _ in range(draw.randint(1, 5))]
    q, most = draw.choice([1, 3, 11]), draw.choice([1, 3, 127, 2**15, 10**30])
    line = [draw.randint(-9, 9) for _ in sizes]
    form = [[a * b for b in line] for a in line]
    for a, b in combinations_with_replacement(range(len(sizes)), 2):
        form[a][b] = form[b][a] = form[a][b] + q * q * draw.randint(-most, most)
    values = values_of_all_sums(form, sizes)
    divisible = [value for value in values.values() if value % (q * q) == 0]
    for target in {min(values.values()), max(values.values()), *divisible[:5], 1}:
        expected = [t for t, value in values.items() if value == target]
        assert sums_with_value(form, sizes, target, q) == expected


@pytest.mark.parametrize("seed", range(30))
def test_every_sum_is_found_where_the_form_is_small_across_a_cut(seed, monkeypatch):
    """Each head then meets only some tails. Every value is asked for, so the reach is attained."""
    draw = random.Random(seed)
    monkeypatch.setattr(f"{COLUMNS}.BATCH", draw.choice([1, 3, 256]))
    monkeypatch.setattr(f"{COLUMNS}.TRIALS_FOR_A_HEAD", draw.choice([1, 256]))
    sizes = [draw.randint(1, 3) for _ in range(draw.randint(2, 5))]
    cut, weak = draw.randrange(1, len(sizes)), draw.choice([0, 1, 2])
    form = [[0] * len(sizes) for _ in sizes]
    for a, b in combinations_with_replacement(range(len(sizes)), 2):
        most = weak if a < cut <= b else 20
        form[a][b] = form[b][a] = draw.randint(-most, most)
    values = values_of_all_sums(form, sizes)
    for target in set(values.values()):
        assert sums_with_value(form, sizes, target) == [t for t in values if values[t] == target]


def test_a_direct_sum_needs_few_trials(monkeypatch):
    """Of 2^19 vectors (h, u), those with (f·h)² = (f·u)² have u = ±h, for f = (1, 3, 9, …)."""
    line = [3**a for a in range(10)]
    half = [[a * b for b in line] + [0] * 10 for a in line]
    form = half + [[-entry for entry in row[10:] + row[:10]] for row in half]
    monkeypatch.setattr(f"{COLUMNS}.MOST_TRIALS", 2**10)
    heads = [(1, *rest) for rest in product((1, -1), repeat=9)]
    pairs = [(*head, *(sign * t for t in head)) for head in heads for sign in (1, -1)]
    assert sums_with_value(form, [1] * 20, 0) == pairs
    monkeypatch.setattr(f"{COLUMNS}.MOST_TRIALS", 2**10 - 1)
    with pytest.raises(TooLarge, match="trials"):
        sums_with_value(form, [1] * 20, 0)
