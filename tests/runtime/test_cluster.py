"""Work on a real Dask cluster."""

import json
import logging
import re
import signal
import subprocess
import traceback
from functools import partial

import pytest

import mdet_csp
from benchmarks.cluster import local_cluster
from benchmarks.rehearsal import rehearse
from mdet_csp.checker.searches import levels, listed
from mdet_csp.checker.searches import program as search_program
from mdet_csp.enumeration.engine import NO_BUDGET, Job, walk
from mdet_csp.enumeration.runner import walk_task
from mdet_csp.enumeration.shards import Shard
from mdet_csp.runtime import progress
from mdet_csp.runtime.process_pool import call_in_child
from mdet_csp.runtime.workers import open_workers
from mdet_csp.theorems import batch_check, listing

from ..checker.test_completeness import forge
from ..helpers import COMMAND, ROOT, wait_for
from ..theorems.test_batch_check import VERSION_2, rewritten
from .test_long_runs import JOB, expected, journal_lines, outcome

distributed = pytest.importorskip("distributed")


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    """A real scheduler and two worker processes on loopback."""
    with local_cluster(tmp_path_factory.mktemp("cluster"), 2) as own:
        yield own.address, own.client, own.workers[0]


def running_tasks(client):
    return sum(client.run(lambda dask_worker: len(dask_worker.active_threads)).values())


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_a_solver_ends_when_its_client_goes(number, cluster):
    address, client, _ = cluster
    command = [*COMMAND, "decide", "24I+J", "--method", "sat", "--scheduler", address]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        wait_for(lambda: running_tasks(client))
        process.send_signal(number)
        said = process.stderr.read()
    ending = (130, "interrupted\n") if number == signal.SIGINT else (-number, "")
    assert (process.returncode, said) == ending
    wait_for(lambda: not running_tasks(client))


def test_a_task_that_is_given_up_frees_its_worker(cluster):
    address, client, _ = cluster
    with open_workers(None, address) as workers:
        endless = workers.submit(
            partial(walk_task, budget=NO_BUDGET), Job.square(23, 662671875), Shard()
        )
        wait_for(lambda: running_tasks(client))
        workers.give_up([endless])
        wait_for(lambda: not running_tasks(client))


def test_a_workers_traceback_arrives_and_the_callers_logger_is_left_alone(cluster, caplog):
    caplog.set_level(logging.WARNING, "distributed")
    with open_workers(None, cluster[0]) as workers:
        error = workers.submit(call_in_child, json.loads, "{").exception()
    assert "in raw_decode" in "".join(traceback.format_exception(error))
    assert logging.getLogger("distributed").level == logging.WARNING


def test_a_classification_runs_on_the_cluster(cluster):
    result = mdet_csp.classify(16, scheduler=cluster[0])
    assert (result.complete, len(result.classes)) == (True, 5)


def test_a_search_is_checked_on_the_cluster(cluster, tmp_path, monkeypatch):
    monkeypatch.setattr(levels, "SMALL_PART", 30_000)
    monkeypatch.setattr(search_program, "program", None)
    proof = ROOT / "tests" / "fixtures" / "version-1" / "shards"
    report = mdet_csp.check(proof, full=True, scheduler=cluster[0])
    assert (report.valid, report.trusted, report.notes) == (True, (), ())
    forged = mdet_csp.check(forge(tmp_path, 15, 25515), scheduler=cluster[0])
    assert "lacks a candidate" in forged.reason


def test_a_packed_list_is_checked_on_the_cluster(cluster, tmp_path, monkeypatch):
    """Only a batch with a SAT proof, whose file the workers may not see, stays with the client."""
    kept = []

    def check_here(batch):
        kept.extend(place for place, _ in batch.lines)
        return listed.check_batch(batch)

    monkeypatch.setattr(listed, "BATCH_LINES", 1)
    monkeypatch.setattr(batch_check, "check_batch", check_here)
    for name in ("spectrum", "sat"):
        report = mdet_csp.check(VERSION_2 / name, scheduler=cluster[0])
        assert (report.valid, report.trusted) == (True, ())
    assert kept == [2]
    forged = rewritten(tmp_path, lambda records: records[30].update(det="1000"))
    assert "31 does not have d = 1000" in mdet_csp.check(forged, scheduler=cluster[0]).reason


def test_an_even_order_is_proved_and_checked_on_the_cluster(cluster, tmp_path):
    options = {"scheduler": cluster[0], "checkpoint": tmp_path / "checkpoint"}
    result = mdet_csp.spectrum(10, out=tmp_path / "spectrum", **options)
    assert (len(result.values), result.threshold, result.complete) == (114, 103, True)
    report = mdet_csp.check(result.path, replay=True, scheduler=cluster[0])
    assert (report.valid, report.trusted) == (True, ())
    remote, local = (mdet_csp.search(16, 100000, scheduler=s) for s in (cluster[0], None))
    assert outcome(remote) == outcome(local)


def test_a_proof_survives_its_client(cluster, tmp_path, monkeypatch):
    monkeypatch.setattr(listing, "MOST_LOOSE", 5)
    address, client, _ = cluster
    order, threshold, kept = *JOB, tmp_path / "checkpoint"
    options = ["--threshold", threshold, "--scheduler", address, "--checkpoint", kept]
    with subprocess.Popen([*COMMAND, *map(str, ["prove", order, *options])], cwd=tmp_path) as first:
        wait_for(lambda: journal_lines(kept) > 5)
        first.kill()
    assert first.returncode == -signal.SIGKILL
    wait_for(lambda: not running_tasks(client))
    proof = mdet_csp.prove(order, threshold, scheduler=address, checkpoint=kept, out=tmp_path / "p")
    assert (proof.visited, proof.upper) == (expected()[0], threshold - 1)
    assert (proof.path / listing.PACKED_NAME).exists()
    report = mdet_csp.check(proof.path, full=True, scheduler=address)
    assert (report.valid, report.trusted, report.checked_upper) == (True, (), threshold - 1)


@pytest.mark.slow
def test_the_rehearsal_predicts_a_small_search(tmp_path, capsys):
    job = Job.square(23, 688_000_000, "sieve")
    rehearse(job, 693_000_000, 0.5, 0, tmp_path)
    printed = capsys.readouterr().out
    assert "assumed: d <= 692999999" in printed
    ran, parts = map(int, re.search(r"check --part ./2 +(\d+) of (\d+) parts", printed).groups())
    assert 0 < ran < parts <= 2 * ran + 1
    nodes = float(re.search(r"the whole: nodes +(\S+)", printed)[1].replace(",", ""))
    assert nodes == pytest.approx(walk(job, Shard(), NO_BUDGET).visited, rel=0.2)


def test_a_cluster_that_loses_a_worker_gives_the_same_result(cluster, tmp_path):
    """It comes last, since the worker stays lost."""
    address, _, victim = cluster

    class Killer(progress.Listener):
        def update(self, activity, done, total):
            if done > 20000:
                victim.kill()

    with progress.listening(Killer()):
        assert outcome(mdet_csp.search(*JOB, scheduler=address)) == expected()
    assert victim.wait(10) == -signal.SIGKILL
    assert mdet_csp.prove(11, scheduler=address, out=tmp_path / "proof").upper == 320
    mdet_csp.decide("B(5,1_6)", method="sat", scheduler=address, out=tmp_path / "sat")
    assert [mdet_csp.check(tmp_path / name).valid for name in ("proof", "sat")] == [True, True]
