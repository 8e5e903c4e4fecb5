#!/usr/bin/env python3
"""Measure dawgma beside each peer that is on PATH.

Prepares the data in WORK (on Debian, about 80 GB with the indexes), builds dawgma from
this checkout, and writes WORK/results.md. The data, the peers' indexes
and calls, and the results of suites that are not run are kept from earlier runs. dawgma's
indexes are kept until the program changes. A suite that fails does not stop the others.

The peers are kraken2, sylph, centrifuger, deacon, movi, spumoni, ropebwt3 and gt, and an
earlier release under the name dawgma-released.
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import time
import traceback
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path

import broad
import clones
import mocks
import panel
import real
from accuracy import accuracy, confidence
from arcs import arcs
from broad_presence import broad_presence
from building import build, giant, refusal
from database_build import database_build
from database_calls import database_calls
from database_clonal import database_clonal
from database_size import database_size
from database_speed import database_speed
from database_vast import database_vast
from exactness import exactness, shards
from features import features
from host import host
from lead import lead
from measure import Failed, Skipped, Table
from mock_sources import MOCK_CREDIT
from pgo import write_profile
from presence import identity, presence
from real_presence import real_presence
from references import BROAD, MOCK_BACTERIA, OUTBREAK, PNEUMO, SPECIES
from relatives import outbreak, split, write_outbreak
from scaling import clonal, crowded
from screening import screening
from serial import serial
from sources import BROAD_CREDIT, OUTBREAK_CREDIT, PNEUMO_CREDIT, PNEUMO_REPOSITORY, SPECIES_CREDIT, SPECIES_REPOSITORY
from speed import pneumo, rrna, species, speed
from strains import outbreak_strains, profile_cost, strains
from streaming import repeats, streaming

CREDITS = {SPECIES: SPECIES_CREDIT, PNEUMO: PNEUMO_CREDIT, BROAD: BROAD_CREDIT, MOCK_BACTERIA: MOCK_CREDIT}
CREDITS[OUTBREAK] = OUTBREAK_CREDIT

# The suites that take most of the memory come last, because they empty the page cache.
SUITES: dict[str, Callable[[int], list[Table]]] = {
    suite.__name__: suite
    for suite in (
        *(build, speed, rrna, species, pneumo, lead, features, screening, crowded, streaming, repeats, arcs),
        *(accuracy, confidence, presence, identity, exactness, shards),
        *(database_build, database_speed, database_size, database_calls, database_clonal, database_vast),
        *(outbreak, split, real_presence, broad_presence, strains, outbreak_strains, profile_cost),
        *(clonal, refusal, giant, host, serial),
    )
}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, epilog=f"The suites are {', '.join(SUITES)}.")
    add = parser.add_argument
    add("work", type=Path, metavar="WORK")
    add("--species", type=Path, metavar="CLONE", help=f"a git clone, needed once for each WORK. {SPECIES_CREDIT}")
    add("--pneumo", type=Path, metavar="CLONE", help=f"a git clone, needed once for each WORK. {PNEUMO_CREDIT}")
    add(
        "--clones",
        type=Path,
        metavar="FOLDER",
        help="a folder of git clones, each at NAME or OWNER+NAME/repo, needed once for each WORK. It gives the broad"
        " set and the real sets, and stands in for --species and --pneumo if it has their clones."
        f" {BROAD_CREDIT}. {MOCK_CREDIT}",
    )
    add("--outbreak", type=Path, metavar="FASTA", help=f"needed once for each WORK. {OUTBREAK_CREDIT}")
    add("--suite", action="append", choices=SUITES, metavar="SUITE", help="run only this; repeatable")
    add("--skip", action="append", choices=SUITES, metavar="SUITE", default=[], help="do not run this; repeatable")
    add("--rounds", type=int, default=3, help="runs of each timed command (default 3)")
    add("--seed", type=int, default=1, help="of the sets of reads, when they are first written (default 1)")
    add("--pgo", action="store_true", help="only write the checkout's default.pgo anew")
    args = parser.parse_args()
    if args.rounds < 1:
        parser.error("--rounds must be at least 1")
    if not shutil.which("time"):
        parser.error("the measurements need GNU time, from Debian's package time")
    return args


def compile_programs(checkout: Path, folder: Path) -> None:
    """Leave the commit out of the program, so that a change to the docs alone keeps its indexes."""
    program = ["go", "build", "-trimpath", "-buildvcs=false", "-o", f"{folder}/dawgma", "."]
    tests = ["go", "test", "-c", "-pgo", "off", "-o", f"{folder}/", "./msengine"]
    for command in (program, tests):
        subprocess.run(command, cwd=checkout, check=True)
    os.environ["PATH"] = f"{folder}{os.pathsep}{os.environ['PATH']}"


def write_data(work: Path, args: argparse.Namespace) -> None:
    panel.write_panel(work / "panel", args.seed)
    if clone := args.species or (args.clones and clones.find(args.clones, SPECIES_REPOSITORY)):
        real.write_species(work / SPECIES.folder, clone, args.seed)
    if clone := args.pneumo or (args.clones and clones.find(args.clones, PNEUMO_REPOSITORY)):
        real.write_pneumo(work / PNEUMO.folder, clone, args.seed)
    if args.outbreak:
        write_outbreak(work / OUTBREAK.folder, args.outbreak, args.seed)
    if args.clones:
        broad.write_broad(work / BROAD.folder, work / SPECIES.folder, args.clones, args.seed)
        mocks.write_mocks(work, args.clones)


def run_suite(name: str, rounds: int) -> bool:
    """Save a suite's tables, or the reason why there are none. Return False if it failed."""
    started = time.perf_counter()
    tables, outcome, reason = [], "done", ""
    try:
        tables = SUITES[name](rounds)
    except Skipped as error:
        outcome, reason = "skipped", str(error)
    except Failed as error:
        outcome, reason = "failed", str(error)
    except Exception:  # noqa: BLE001 - An unexpected output must not cost the other suites' results.
        outcome, reason = "failed", traceback.format_exc()
    seconds = time.perf_counter() - started
    print(f"suite {name} {outcome} after {seconds:.0f} s" + (f": {reason}" if reason else ""), flush=True)
    saved = {"outcome": outcome, "reason": reason, "seconds": seconds, "tables": [asdict(table) for table in tables]}
    Path(f"results/{name}.json").write_text(json.dumps(saved))
    return outcome != "failed"


def write_results() -> None:
    """Write results.md from every suite's last run."""
    sections, durations = [], []
    for name in SUITES:
        path = Path(f"results/{name}.json")
        saved = json.loads(path.read_text()) if path.exists() else None
        if not isinstance(saved, dict):
            continue
        durations.append(f"{name} {saved['seconds']:.0f}")
        if saved["reason"]:
            sections.append(f"### Suite {name}: {saved['outcome']}\n\n```\n{saved['reason']}\n```\n")
        sections += [Table(**fields).markdown() for fields in saved["tables"]]
    sections.append(f"Seconds for each suite: {', '.join(durations)}.\n")
    sections += [f"{credit}\n" for collection, credit in CREDITS.items() if collection.available()]
    Path("results.md").write_text("\n".join(sections))


def main() -> None:
    args = parse_arguments()
    checkout, work = Path(__file__).resolve().parent.parent, args.work.resolve()
    for folder in ("bin", "samples", "scratch", "results"):
        (work / folder).mkdir(parents=True, exist_ok=True)
    write_data(work, args)
    compile_programs(checkout, work / "bin")
    os.chdir(work)
    for collection in CREDITS:
        if not collection.available():
            print(f"skipping all on the {collection.title}, as {collection.advice}", flush=True)

    if args.pgo:
        write_profile(checkout / "default.pgo")
        return

    failed = []
    for name in SUITES:
        if name in (args.suite or SUITES) and name not in args.skip:
            succeeded = run_suite(name, args.rounds)
            if not succeeded:
                failed.append(name)
            write_results()
    print(f"wrote {work / 'results.md'}")
    if failed:
        sys.exit(f"these suites failed: {', '.join(failed)}")


if __name__ == "__main__":
    main()
