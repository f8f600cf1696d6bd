"""A rehearsal of order 23 at its record on a local Dask cluster, and what the whole would cost.

It draws nodes of the sieve's tree evenly at random, and walks a window of so many nodes from each.
`prove` and `check` run as commands, and each is killed once and resumed. A worker is killed too.
The list also gets every candidate from a higher threshold, `top`, so that `check` has a search to
repeat whole. The search checker has a tree of its own, so last of all `check --part` runs the same
fraction of that tree's parts at the record. What they find is not compared with the sampled list.

An error is one standard error of the sampling. It leaves out the speed of the machine.
"""

import json
import math
import random
import re
import subprocess
import sys
import tempfile
import time
from argparse import ArgumentParser
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean, stdev

from mdet_csp.checker.searches.listed import Batch, check_batch
from mdet_csp.enumeration.candidates import SortKeys
from mdet_csp.enumeration.cuts import TreeMap, map_of
from mdet_csp.enumeration.engine import LARGEST_SIEVE_BUDGET, NO_BUDGET, Job, WalkResult, walk
from mdet_csp.enumeration.runner import Run
from mdet_csp.enumeration.shards import FIRST_BUDGET, MOST_CUTS, Address, Shard
from mdet_csp.matrices.numbers import parse_threshold
from mdet_csp.runtime.checkpoint import decode, open_checkpoint
from mdet_csp.runtime.workers import open_workers
from mdet_csp.theorems.listing import PACKED_NAME, packed_line
from mdet_csp.theorems.screening import screen

from .cluster import ENVIRONMENT, Cluster, journal_lines, local_cluster, seconds_for_a_shard
from .measurement import resident_megabytes, row
from .sampled_run import log_walks

RECORD = Job.square(23, 662671875, "sieve")
FEWEST_WINDOWS, MOST_TIMED = 200, 1000
# A map's nodes come in clusters, so only the spread among several maps gives the error of its size.
MAPS = 7
# The temporary lists of `prove` and `check` take about so many bytes for each entry of a matrix.
BYTES_FOR_AN_ENTRY = 1.5


@dataclass(frozen=True)
class Window:
    seconds: float
    result: WalkResult


def draw(tree: TreeMap, fraction: float, seed: int) -> tuple[list[Address], int]:
    """One start from each of many equal stretches, and the generation that has their budget."""
    nodes, chance = fraction * tree.size, random.Random(seed)
    budget = min(max(nodes / FEWEST_WINDOWS, FIRST_BUDGET), LARGEST_SIEVE_BUDGET)
    generation = int(math.log2(budget / FIRST_BUDGET))
    count = max(8, round(nodes / (FIRST_BUDGET << generation)))
    return [tree.address_at((k + chance.random()) / count) for k in range(count)], generation


def prepare(job: Job, top: int, cuts: list[Address], generation: int, folder: Path) -> None:
    """The piece before the first cut gets the candidates from `top` up."""
    found = walk(Job.square(job.shape.runs, top, "sieve"), Shard(), NO_BUDGET).candidates
    with open_workers(1, None) as workers, open_checkpoint(folder, job.parameters) as checkpoint:
        run, first = Run(job, workers), Shard((), cuts[0], generation)
        if checkpoint:
            checkpoint.put(f"{run.cuts_prefix}sample", {"cuts": cuts})
            checkpoint.put(run.key(first), WalkResult(0, 0, None, found, []).to_record())


@dataclass
class Rehearsal:
    """It keeps the most memory that it has seen in a client, and in a worker with its children."""

    cluster: Cluster
    generation: int
    client_megabytes: float = 0
    worker_megabytes: float = 0

    def command(self, words: Sequence[object], fatal: Callable[[], bool] = lambda: False) -> str:
        """What it printed. It is killed as soon as `fatal` says so."""
        module = sys.executable, "-m", "benchmarks.sampled_run", self.generation
        line = map(str, [*module, *words, "--scheduler", self.cluster.address])
        with subprocess.Popen([*line], env=ENVIRONMENT, stdout=subprocess.PIPE, text=True) as own:
            while own.poll() is None:
                workers = (resident_megabytes(worker.pid) for worker in self.cluster.workers)
                self.worker_megabytes = max(self.worker_megabytes, *workers)
                self.client_megabytes = max(self.client_megabytes, resident_megabytes(own.pid))
                if fatal():
                    own.kill()
                    return "killed"
                time.sleep(0.2)
            if own.returncode != (3 if "--part" in words else 0):
                raise SystemExit(f"error: {words[0]} ended with status {own.returncode}.")
            return own.communicate()[0]

    def prove(self, job: Job, windows: int, folder: Path) -> None:
        def halfway() -> bool:
            if (done := journal_lines(folder / "run") - 3) > windows / 4:
                self.cluster.workers[0].kill()
            return done > windows / 2

        words = ["prove", job.shape.runs, "--threshold", job.threshold, "--engine", "sieve"]
        words += ["--checkpoint", folder / "run", "--out", folder / "proof"]
        first = self.command(words, halfway)
        lines = self.command(words).splitlines()
        row("prove, with a worker lost", f"{first}, and resumed")
        print(*(f"  {line}" for line in lines if line.startswith(("Order", "In all"))), sep="\n")

    def check(self, top: int, folder: Path) -> None:
        words = ["check", folder / "proof", "--down-to", top, "--checkpoint", folder / "ledger"]
        first = self.command(words, lambda: journal_lines(folder / "ledger") > 2)
        row("check", f"{first}, and resumed")
        print(*(f"  {line}" for line in self.command(words).splitlines()[:-1]), sep="\n")

    def check_share(self, job: Job, share: str, folder: Path) -> None:
        self.command(["check", folder / "proof", "--part", share, "--checkpoint", folder / "share"])
        lines = (
            x for path in folder.glob("share/*.journal") for x in path.read_bytes().splitlines()
        )
        times, parts = [], 0
        for record in filter(None, map(decode, lines)):
            if found := re.search(rf" {job.threshold} \d+ \d+/(\d+)", record.get("key", "")):
                times.append(record["seconds"])
                parts = int(found[1])
        each = ", ".join(f"{seconds:.0f}" for seconds in sorted(times))
        row(f"check --part {share}", f"{len(times)} of {parts} parts, in seconds: {each}")
        if len(times) > 1:
            seconds, error = mean_of(times)
            row("the whole: core-hours to check it", about(parts * seconds / 3600, error))

    def report_memory(self) -> None:
        client, worker = self.client_megabytes, self.worker_megabytes
        row("memory so far", f"client {client:.0f} MB, a worker {worker:.0f} MB")


def logged_windows(job: Job, starts: list[Address], log: Path) -> list[Window]:
    windows = {}
    for start, seconds, record in map(json.loads, log.read_text().splitlines()):
        windows[tuple(start)] = Window(seconds, WalkResult.from_record(record, job.shape.size))
    return [windows[start] for start in starts]


def mean_of(sample: list[float]) -> tuple[float, float]:
    """With its relative error."""
    return fmean(sample), stdev(sample) / math.sqrt(len(sample)) / (fmean(sample) or 1)


def total(sizes: list[float], rates: list[float]) -> tuple[float, float]:
    """From estimates of the tree's size, and a rate for a node in each window."""
    (size, error), (rate, spread) = mean_of(sizes), mean_of(rates)
    return size * rate, math.hypot(error, spread)


def seconds_for_a_candidate(job: Job, windows: list[Window], folder: Path) -> tuple[float, float]:
    """To decide it and to check it, on some of those in the sample."""
    keys = SortKeys(job.shape)
    found = sorted({keys.key(*own) for window in windows for own in window.result.candidates})
    batch = random.Random(0).sample(found, min(len(found), MOST_TIMED))
    screen(keys, 2, batch[:20], folder)  # loads the solvers
    started = time.process_time()
    answers = screen(keys, 2, batch, folder).answers
    between = time.process_time()
    refuted = [(key, own) for key, own in zip(batch, answers, strict=False) if own]
    lines = [(1, packed_line(keys, "", own).decode()) for own in refuted]
    check_batch(Batch(job.scope, folder / PACKED_NAME, True, False, lines))
    kinds = Counter(json.loads(own)["kind"] if own else "other" for own in answers)
    row("candidates timed", ", ".join(f"{count} {kind}" for kind, count in kinds.most_common()))
    return (between - started) / len(answers), (time.process_time() - between) / len(lines)


def about(value: float, error: float) -> str:
    return f"{float(f'{value:.3g}'):,.10g} ± {error:.0%}"


def report(job: Job, sizes: list[float], windows: list[Window], folder: Path) -> float:
    """Returns the seconds that the average shard of the whole job would take."""
    walked, (size, doubt) = sum(own.result.visited for own in windows), mean_of(sizes)
    sample = f"{len(windows)} windows, {walked:,} nodes, {walked / size:.2g} of the tree"
    row("the sample", f"{sample}, {sum(own.seconds for own in windows):.0f} core-seconds")
    seconds, error = total(sizes, [own.seconds / own.result.visited for own in windows])
    counts = [len(own.result.candidates) for own in windows]
    row("its candidates", f"{sum(counts)}, of which {max(counts)} in one window")
    rates = [len(own.result.candidates) / own.result.visited for own in windows]
    candidates, spread = total(sizes, rates)
    row("the whole: nodes", about(size, doubt))
    row("  candidates", about(candidates, spread))
    row("  core-hours to search", about(seconds / 3600, error))
    if sum(counts):
        times = seconds_for_a_candidate(job, windows, folder)
        for what, own in zip(("decide", "check the certificates"), times, strict=True):
            row(
                f"  to {what}", f"{about(candidates * own / 3600, spread)}, {1e3 * own:.1f} ms each"
            )
    # A shard that spends its budget leaves up to five others.
    shards = (MOST_CUTS + 1) * size / LARGEST_SIEVE_BUDGET
    report_disk(job, candidates, shards, folder)
    return seconds / shards


def report_disk(job: Job, candidates: float, shards: float, folder: Path) -> None:
    index = json.loads((folder / "proof" / "proof.json").read_text())
    listed = max(1, sum(own["candidates"] for own in index["search"]["shards"]))
    lines = [x for path in folder.glob("run/*.journal") for x in path.read_bytes().splitlines()]
    for_a_shard = fmean(len(x) for x in lines if b'"key":"shard' in x and b'"dets":[]' in x)
    decided = sum(len(x) for x in lines if b'"key":"batch' in x) / listed
    megabytes = {
        "proof": candidates * (folder / "proof" / PACKED_NAME).stat().st_size / listed,
        "checkpoint": shards * for_a_shard + 2 * candidates * decided,
        "temporary": shards * 4 * for_a_shard + candidates * BYTES_FOR_AN_ENTRY * job.shape.size**2,
    }
    row("  shards", f"about {shards:,.0f}")
    row("  disk", ", ".join(f"{what} {own / 1e6:,.0f} MB" for what, own in megabytes.items()))


def rehearse(job: Job, top: int, fraction: float, seed: int, folder: Path) -> None:
    tree = map_of(job, seed)
    sizes = [tree.size, *(map_of(job, seed + k).size for k in range(1, MAPS))]
    starts, generation = draw(tree, fraction, seed)
    prepare(job, top, sorted(set(starts)), generation, folder / "run")
    with local_cluster(folder, 3) as cluster:
        ours, scheduler = seconds_for_a_shard(cluster, folder / "shards")
        cluster.client.run(log_walks, folder / "walks.jsonl", top)
        rehearsal = Rehearsal(cluster, generation)
        rehearsal.prove(job, len(set(starts)), folder)
        rehearsal.check(top, folder)
        shard = report(job, sizes, logged_windows(job, starts, folder / "walks.jsonl"), folder)
        spent = f"client {1e3 * ours:.1f} ms, scheduler {1e3 * scheduler:.1f} ms"
        row("for a shard", f"{spent}, worker {shard:.1f} s")
        row("workers that the search keeps busy", f"{shard / max(ours, scheduler):,.0f}")
        rehearsal.report_memory()
        shares = round(1 / fraction)
        rehearsal.check_share(job, f"{random.Random(seed).randint(1, shares)}/{shares}", folder)
        rehearsal.report_memory()


if __name__ == "__main__":
    parser = ArgumentParser(prog="python -m benchmarks.rehearsal", description=__doc__)
    parser.add_argument("--fraction", type=float, default=0.001, help="of the tree")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--order", type=int, default=RECORD.shape.runs)
    parser.add_argument("--threshold", type=parse_threshold, default=RECORD.threshold)
    parser.add_argument("--top", type=parse_threshold, default=686_000_000)
    given = parser.parse_args()
    with tempfile.TemporaryDirectory(prefix="mdet-csp-") as scratch:
        rehearsed = Job.square(given.order, given.threshold, "sieve")
        rehearse(rehearsed, given.top, given.fraction, given.seed, Path(scratch))
