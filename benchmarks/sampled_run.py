"""python -m benchmarks.sampled_run GENERATION COMMAND ...

The command line of mdet-csp, with a search that walks only a sample of its tree. The checkpoint
holds cuts. From each cut one shard is walked, with the budget of that generation, and the rest of
the tree is declared empty. So the list of such a proof is incomplete, as a full check would find.
A part of a check is therefore not compared with the list.
"""

import json
import sys
import time
from dataclasses import replace
from pathlib import Path
from typing import Any
from unittest.mock import patch

from mdet_csp import cli
from mdet_csp.checker.searches.completeness import Listing
from mdet_csp.enumeration import runner, shards
from mdet_csp.enumeration.engine import Job, WalkResult, walk
from mdet_csp.theorems import listing, prover


def log_walks(log: Path, top: int) -> None:
    """On a worker: notes what each shard cost and found. The candidates from `top` up are then
    dropped, since the checkpoint lists all of those already.
    """

    def logged(job: Job, shard: shards.Shard, *arguments: Any) -> WalkResult:
        started = time.thread_time()
        result = walk(job, shard, *arguments)
        seconds = time.thread_time() - started
        with log.open("a") as stream:
            print(json.dumps([shard.start, seconds, result.to_record()]), file=stream)
        return replace(result, candidates=[own for own in result.candidates if own[0] < top])

    patch.object(runner, "walk", logged).start()


def main(generation: int) -> None:
    recall = runner.Run.recall

    def recall_or_skip(run: runner.Run, shard: shards.Shard) -> WalkResult | None:
        is_sampled = shard.generation == generation
        return recall(run, shard) if is_sampled else WalkResult(0, 0, None, [], [])

    if "--part" in sys.argv:
        patch.object(Listing, "confirm", lambda *_: None).start()
    with (
        patch.object(runner.Run, "recall", recall_or_skip),
        patch.object(shards, "SHARED_GENERATIONS", generation),
        patch.object(listing, "MOST_LOOSE", 0),
        patch.object(prover, "shipped_witness", lambda _: None),  # the sample lacks its Gram matrix
    ):
        cli.main()


if __name__ == "__main__":
    main(int(sys.argv.pop(1)))
