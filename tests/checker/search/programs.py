"""Builds and runs the search checker, and the probe that shows its insides."""

import json
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ...helpers import ROOT, program, rows_of

SOURCE = ROOT / "mdet_csp" / "checker" / "searches" / "search_checker"
PROBE = Path(__file__).with_name("probe.cpp")
# Seconds. It is far above the longest job, so that a slow or busy machine fails no test.
HUNG = 1800
# In the probe, small jobs already fill a batch of rows and a cache.
CRAMPED = [
    ("rows.hpp", "kCapacity = 1 << 15", "kCapacity = 1 << 8"),
    ("walk.hpp", "cache[1 << 13]", "cache[1 << 6]"),
]


def compiled(source, target, *flags):
    subprocess.run([program("g++"), "-std=c++20", *flags, source, "-o", target], check=True)
    return Program((str(target),))


def build_probe(folder, *flags, change=lambda copy: None):
    copy = shutil.copytree(SOURCE, folder / "source")
    for name, old, new in CRAMPED:
        text = (copy / name).read_text()
        assert text.count(old) == 1
        (copy / name).write_text(text.replace(old, new))
    change(copy)
    return compiled(PROBE, folder / "probe", "-fno-access-control", f"-I{copy}", *flags)


@dataclass(frozen=True)
class Base:
    """A matrix by classes of clones, and the enclosure of its slack."""

    sizes: tuple
    table: tuple
    value: float
    error: float

    @classmethod
    def parse(cls, fields):
        sizes, table = tuple(fields["sizes"]), tuple(map(tuple, fields["table"]))
        return cls(sizes, table, fields["value"], fields["error"])

    def line(self):
        words = len(self.sizes), self.value, self.error, *self.sizes, *sum(self.table, ())
        return " ".join(map(str, words))

    @property
    def owners(self):
        return np.repeat(range(len(self.sizes)), self.sizes)

    def matrix(self, order):
        matrix = np.array(self.table)[np.ix_(self.owners, self.owners)]
        np.fill_diagonal(matrix, order)
        return rows_of(matrix)


@dataclass(frozen=True)
class Run:
    matrices: set
    digest: str
    bases: int


def parse_matrix(order, line):
    size, *entries = map(int, line.split())
    lower = np.zeros((size, size), int)
    lower[np.tril_indices(size, -1)] = entries
    return rows_of(lower + lower.T + order * np.eye(size, dtype=int))


@dataclass(frozen=True)
class Program:
    command: tuple

    def call(self, *words, **options):
        command = [*self.command, *map(str, words)]
        return subprocess.run(command, capture_output=True, text=True, timeout=HUNG, **options)

    def lines(self, *words, **options):
        done = self.call(*words, **options)
        if done.returncode or done.stderr:
            raise RuntimeError(f"exit code {done.returncode}: {done.stderr}")
        return done.stdout.splitlines()

    def run(self, mode, runs, *numbers):
        _, *lines, last = self.lines(mode, runs, *numbers)
        word, _, _, digest, bases, *_ = last.split()
        assert word == "done"
        return Run({parse_matrix(runs, line) for line in set(lines)}, digest, int(bases))

    def search(self, order, threshold, top=None, part=0, parts=1, mode="plain"):
        """A square search, by values of d."""
        least, top = ((d << order - 1) ** 2 for d in (threshold, top or threshold))
        return self.run(mode, order, order, least, top, part, parts)

    def probe(self, mode, order, threshold, bases=(), noisy=False):
        """Noisy hints are off by far more than a rounding, yet not enough to stop the search."""
        text, noise = "\n".join(base.line() for base in bases), noisy * 1e-6 / order**4
        least = (threshold << order - 1) ** 2
        return list(map(json.loads, self.lines(mode, order, least, noise, input=text)))

    def roots(self, order, threshold):
        return list(map(Base.parse, self.probe("roots", order, threshold)))

    def expand(self, order, threshold, bases, noisy=False, mode="expand"):
        answers = self.probe(mode, order, threshold, bases, noisy)
        return [list(map(Base.parse, found)) for found in answers]

    def enclose(self, order, bases, noisy=False):
        return self.probe("enclose", order, 1, bases, noisy)
