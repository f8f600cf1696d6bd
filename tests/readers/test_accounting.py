"""No entry is lost: what is printed is read as it was, or refused at the damaged cell."""

import re

import numpy as np
import pandas as pd
import pytest

from mdet_csp import InputError

from .printers import BARE, NAMED, oapackage
from .tables import read

PRINTERS = {**BARE, **NAMED, "oapackage": oapackage}
OWN_LEVELS = [("brass", "steel"), (150, 180), ("low", "high"), (0.5, 2.5), ("A1", "A2"), (-1, 1)]
DAMAGE = ["l", "x", "5", "11", "1.5", "1x", "?", "NA", ""]
MARK = 77
"""Stands for the damaged cell while a table is printed."""


def random_model(rng):
    """A model matrix in which each factor has each level thrice, so that damage makes a third."""
    runs = int(rng.integers(6, 21))
    size = runs if rng.random() < 0.3 else int(rng.integers(3, runs))
    columns = (rng.permutation([1, -1] * 3 + [*rng.choice([-1, 1], runs - 6)]) for _ in range(size))
    model = np.column_stack(list(columns))
    model[:, 0] = 1
    return model


def random_case(rng, form):
    """The table to print, the matrix that it stands for, and how it must be read."""
    model = random_model(rng)
    kinds = ["model", "design", "bits", "gram", *["own levels"] * 2 * (form in NAMED)]
    kind = "bits" if form == "oapackage" else rng.choice(kinds)
    matrix = model.T @ model if kind == "gram" else model
    frame = pd.DataFrame(matrix if kind in ("model", "gram") else model[:, 1:]).astype(object)
    for k in frame if kind in ("bits", "own levels") else ():
        low, high = (0, 1) if kind == "bits" else OWN_LEVELS[rng.integers(len(OWN_LEVELS))]
        frame[k] = pd.Series([high if x > 0 else low for x in frame[k]], dtype=object)
    stack = kind != "gram" and len(frame) % frame.shape[1] == 0 and form in BARE
    return frame.add_prefix("V"), matrix, "design" if stack else None


def check_case(seed, form):
    rng = np.random.default_rng([seed, *form.encode()])
    frame, matrix, as_ = random_case(rng, form)
    width, damage = int(rng.integers(20, 100)), rng.choice(DAMAGE) if seed % 3 else None
    row, column = rng.integers(frame.shape)
    original = str(frame.iloc[row, column])
    if damage is None or damage == original:
        (given,), _ = read(PRINTERS[form](frame, width), as_, any_shape=True)
        assert np.array_equal(given.rows, matrix)
        return
    by_lines = not form.startswith(("json", "workbook", "html", "sympy"))
    frame.iloc[row, column] = MARK if by_lines or form.startswith("sympy") else damage
    content, line = PRINTERS[form](frame, width), None
    if by_lines:
        line = content.count("\n", 0, content.index(str(MARK))) + 1
        content = content.replace(str(MARK), damage)
    with pytest.raises(InputError) as refusal:
        read(content, as_, any_shape=True)
    # A number in a Gram matrix may be blamed on its mirror image, and "" removes a cell.
    exact = damage and not (damage.isdigit() and matrix[0, 0] > 1) and "notes" not in form
    assert not (line and exact) or re.match(rf"line {line}\b", str(refusal.value))


@pytest.mark.parametrize("form", PRINTERS)
def test_a_printed_table_is_read_as_it_was_or_refused_at_its_damage(form):
    for seed in range(12):
        check_case(seed, form)


def test_a_stray_number_in_a_wrapped_square_is_blamed_on_its_own_line():
    rows = [
        " A B",
        "1 1 1",
        "2 1 -1",
        "3 1 1",
        "4 1 -1",
        " C D",
        "1 1 1",
        "2 1 5",
        "3 -1 -1",
        "4 -1 1",
    ]
    with pytest.raises(InputError, match=r"line 8: entry \(2,4\) is 5"):
        read("\n".join(rows))


@pytest.mark.parametrize("line", [3, 8])
def test_a_blank_line_on_the_other_side_hides_no_damaged_run(line):
    lines = ["M =", "", "0 1", "0 1", "0 0", "1 0", "1 1", "1 0"]
    lines[line - 1] = "NA 0"
    with pytest.raises(InputError, match=f"line {line}: this row could be a run"):
        read("\n".join(lines), "design", any_shape=True)


@pytest.mark.parametrize("between", [",", " ", "\t"])
def test_two_factors_in_words_and_in_numbers(between):
    lines = ["heat time", "low 0.5", "high 0.5", "low 2.5", "high 2.5"]
    (given,), _ = read("\n".join(lines).replace(" ", between), any_shape=True)
    assert given.rows == ((1, -1, -1), (1, 1, -1), (1, -1, 1), (1, 1, 1))


@pytest.mark.slow
@pytest.mark.parametrize("form", PRINTERS)
def test_many_more_printed_tables(form):
    for seed in range(12, 600):
        check_case(seed, form)
