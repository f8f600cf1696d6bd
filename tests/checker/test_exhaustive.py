"""The exhaustive refutation: its program against brute force, wrong certificates and mutants."""

import json
import os
import shutil
import subprocess
import sys
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest

import mdet_csp
from mdet_csp.checker import work
from mdet_csp.checker.certificates import certificate, exhaustive
from mdet_csp.checker.errors import InvalidCertificate, TooLarge
from mdet_csp.checker.files import Document
from mdet_csp.decompose.exhaustive import reason, search

from ..helpers import ROOT, gram_of, program
from ..planted import planted_grams
from ..shapes import SMALL_SHAPES, decomposes, plausible_matrices, with_runs

FIXTURE = ROOT / "tests" / "fixtures" / "exhaustive" / "gram-1.json"
REFUTED, OPTIMUM = with_runs("B(3,2_5)", 15), with_runs("B(3,2_3,1)", 11)


def offered(gram):
    """What the strategy would offer, whether or not the matrix decomposes."""
    return {"verdict": "not_decomposable", **reason(gram, search(gram, steps=0))}


def check(gram, **changes):
    certificate.check_answer(Document({**offered(gram), **changes}, Path("c.json")), gram, None)


def is_refuted(gram, **changes):
    try:
        check(gram, **changes)
    except InvalidCertificate as error:
        if "there are rows that fit" not in str(error):
            raise
        return False
    return True


def small_cases():
    grams = [rows for shape in SMALL_SHAPES for rows in plausible_matrices(*shape)[:40]]
    return [(gram_of(rows), not decomposes(rows)) for rows in grams]


def use_script(text, folder, monkeypatch):
    real, script = exhaustive.program(exhaustive.SOURCE), folder / "script"
    script.write_text(f'#!/bin/sh\nreal() {{ "{real}" "$@"; }}\n{text}\n')
    script.chmod(0o755)
    monkeypatch.setattr(exhaustive, "program", lambda _: script)


def use_source(changes, folder, monkeypatch):
    """Builds the program so that it compares images at every depth, as small shapes need, and
    fails with the rows that it has found as its complaint.
    """
    text = (exhaustive.SOURCE / "main.cpp").read_text()
    report = 'for (int i = 0; i < size; ++i) fprintf(stderr, "%u ", rows[2 * i]); return true;'
    reporting = "(depth == size) return true;", f"(depth == size) {{ {report} }}"
    for old, new in [("kWordsToCompare = 400", "kWordsToCompare = 0"), reporting, *changes]:
        assert text.count(old) == 1
        text = text.replace(old, new)
    (folder / "main.cpp").write_text(text)
    flags = "-std=c++20", "-O1", "-march=native", "-D_GLIBCXX_ASSERTIONS"
    subprocess.run([program("g++"), *flags, "main.cpp", "-o", "main"], cwd=folder, check=True)
    monkeypatch.setattr(exhaustive, "program", lambda _: folder / "main")


def first_found(gram, **changes):
    try:
        check(gram, **changes)
    except TooLarge as error:
        return str(error).split(":")[-1].split()
    return None


def reaches_the_least(gram):
    """A wrong rule may leave other decompositions. The fast search's own tests show that its
    witness is the least.
    """
    words = [int("".join("01"[x < 0] for x in row), 2) for row in search(gram).witness]
    return first_found(gram) == [*map(str, words)]


def swaps_keep_the_least(gram):
    """In the given order, where the fast search would put the telling indices first."""
    indices = list(range(1, gram.shape.size + 1))
    swaps = [
        [{i + 1: j + 1, j + 1: i + 1}.get(k, k) for k in indices]
        for own in gram.classes
        for i, j in combinations(own, 2)
    ]
    least = first_found(gram, indices=indices, symmetries=[])
    return least is not None and first_found(gram, indices=indices, symmetries=swaps) == least


def finds_each_least_decomposition():
    """In the last design, rows look alike until the last row tells them apart."""
    rows = ["++++++++", "++--++--", "+--+-++-", "++----++", "++++----", "+-+--+-+", "-+-+-++-"]
    design = np.array([[1 if sign == "+" else -1 for sign in row] for row in rows])
    late = gram_of(design @ design.T)
    return all(map(reaches_the_least, planted_grams())) and swaps_keep_the_least(late)


def test_agrees_with_brute_force():
    cases = small_cases()
    assert {truth for _, truth in cases} == {True, False}
    assert all(is_refuted(gram) == truth for gram, truth in cases)


def test_a_planted_design_is_never_refuted():
    assert not any(map(is_refuted, planted_grams()))


def test_no_rule_cuts_the_least_decomposition(tmp_path, monkeypatch):
    use_source([], tmp_path, monkeypatch)
    assert finds_each_least_decomposition()


@pytest.mark.parametrize("cores", [1, 3])
@pytest.mark.parametrize("kept", [0, 5, None])
def test_the_verdict_depends_on_neither_the_symmetries_nor_the_cores(kept, cores):
    with work.using_cores(cores):
        for gram, truth in [(REFUTED, True), (OPTIMUM, False)]:
            assert is_refuted(gram, symmetries=offered(gram)["symmetries"][:kept]) == truth


def test_any_symmetries_and_any_signed_order_may_be_given():
    chance = np.random.default_rng(0)
    for gram in planted_grams()[::5]:
        signs = chance.choice([1, -1], gram.shape.size)
        indices = (signs * (chance.permutation(gram.shape.size) + 1)).tolist()
        assert not is_refuted(gram, indices=indices, symmetries=[])
        maps = np.array([range(1, gram.shape.size + 1), *offered(gram)["symmetries"]])
        pairs = maps[chance.integers(len(maps), size=(gram.shape.size, 2))]
        products = [sign * np.sign(g) * f[abs(g) - 1] for f, g in pairs for sign in (1, -1)]
        assert not is_refuted(gram, symmetries=np.array(products).tolist())


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"indices": [1] * 13}, "each of 1 to 13 once"),
        ({"indices": list(range(13))}, "each of 1 to 13 once"),
        ({"indices": list(range(1, 13))}, "each of 1 to 13 once"),
        ({"indices": [True, *range(2, 14)]}, "only int"),
        ({"indices": None}, "must be of type list"),
        ({"symmetries": [[3, 2, 1, *range(4, 14)]]}, "is no symmetry"),
        ({"symmetries": [[-1, *range(2, 14)]]}, "is no symmetry"),
        ({"symmetries": [[2, 2, *range(3, 14)]]}, "each of 1 to 13 once"),
        ({"symmetries": [[]]}, "each of 1 to 13 once"),
        ({"symmetries": [["1", *range(2, 14)]]}, "must hold integers"),
        ({"symmetries": [list(range(1, 14))] * 183}, "182 symmetries"),
    ],
)
def test_a_wrong_certificate_is_refused(changes, message):
    with pytest.raises(InvalidCertificate, match=message):
        check(REFUTED, **changes)


@pytest.mark.parametrize(
    ("rows", "message"),
    [([[28, 1], [1, 28]], "27 runs"), ([[3, 2**40], [2**40, 3]], "larger than the diagonal")],
)
def test_a_matrix_out_of_range_is_refused(rows, message):
    fields = {"verdict": "not_decomposable", "kind": "exhaustive", "indices": [1, 2]}
    with pytest.raises(InvalidCertificate, match=message):
        certificate.check_answer(
            Document({**fields, "symmetries": []}, Path("c.json")), gram_of(rows), None
        )


def test_a_long_search_meets_the_limit_on_work(monkeypatch):
    monkeypatch.setattr(work, "MOST_STEPS", 10**6)
    with work.allowance(), pytest.raises(TooLarge, match="--full lifts"):
        check(with_runs("B(3_5,2_2)", 23))


def test_the_refutation_in_19_runs_is_within_the_limit_on_work():
    with work.allowance():
        check(with_runs("B(3_2,2_5)", 19))


@pytest.mark.parametrize(
    "script",
    [
        "exit 0",
        'real "$@" | head -n 1',
        'real "$@" | tail -n 1',
        'real "$@" | head -c -1',
        'real "$@"; real "$@"',
        'real "$@"; exit 1',
        'real "$@"; kill -9 $$',
        'real "$@"; echo trouble >&2',
        'real "$@" | sed s/none/limit/',
        'real "$1" 0 1 3 2 3 0 0 3',
        'steps=$1; shift 3; real "$steps" 0 2 "$@"',
        'real "$@" | sed "2s/$/$2/"',
    ],
)
def test_output_that_is_lost_or_of_another_search_shows_nothing(script, tmp_path, monkeypatch):
    use_script('real "$@"', tmp_path, monkeypatch)
    with work.using_cores(2):
        check(REFUTED)
        monkeypatch.undo()
        use_script(script, tmp_path, monkeypatch)
        with pytest.raises(InvalidCertificate, match=r"row checker failed|did not end"):
            check(REFUTED)


def test_the_stored_certificate_is_of_version_2_and_still_opens():
    assert json.loads(FIXTURE.read_text())["version"] == 2
    report = mdet_csp.check(FIXTURE)
    assert (report.valid, report.trusted) == (True, ())
    assert report.statement.startswith("No 13x15 sign matrix")


def test_a_copied_folder_needs_only_a_compiler(tmp_path):
    shutil.copytree(ROOT / "mdet_csp" / "checker", tmp_path / "checker")
    for compiler, words in [("c++", "No 13x15"), ("no-such-compiler", "not shown right or wrong")]:
        done = subprocess.run(
            [sys.executable, "-S", "-E", "-m", "checker", FIXTURE],
            cwd=tmp_path,
            env={"PATH": os.environ["PATH"], "CXX": compiler},
            capture_output=True,
            text=True,
        )
        assert words in done.stdout + done.stderr
        assert (done.returncode == 0) == (compiler == "c++")


MUTANTS = {
    "a run that differs counts as joined": ("joined & ~(row ^ row >> 1)", "joined"),
    "runs are sorted the other way": ("row >> 1 & ~row & joined", "~row >> 1 & row & joined"),
    "every later row follows": ("if (pool.follows) word", "if (true) word"),
    "a negated row follows": ("map[placed] == 2 * j", "map[placed] / 2 == j"),
    "rows that follow differ": ("std::lower_bound", "std::upper_bound"),
    "equal rows count twice": ("distance[j] + size, 0) == 0", "distance[j] + size, 0) >= 0"),
    "a list needs a word more": ("pool.begin < pool.needed", "pool.begin <= pool.needed"),
    "pools ignore what follows": ("other.follows == pool.follows", "true"),
    "pools ignore their parents": ("other.parent == pool.parent", "true"),
    "a larger image prunes": ("if (excess < 0) return true", "if (excess) return true"),
    "a larger image ties": ("if (excess > 0) continue;", ""),
    "images lose their signs": (" ^ (step[i] & 1)", ""),
    "images use a row too many": ("/ 2 >= depth", "/ 2 > depth"),
    "symmetries are not composed": ("product[i] = image(i)", "product[i] = step[i]"),
    "the last word is left out": ("word <= all", "word < all"),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", MUTANTS)
def test_a_mutant_is_caught(name, tmp_path, monkeypatch):
    use_source([MUTANTS[name]], tmp_path, monkeypatch)
    assert not finds_each_least_decomposition()
