#!/usr/bin/env python3
"""Measure dawgma beside each peer that is on PATH.

Prepares the data in WORK (on Debian, about 25 GB with the indexes), builds dawgma from
this checkout, and writes WORK/results.md and WORK/speed.svg. The data, the peers' indexes
and the results of suites that are not named are kept from earlier runs.
"""

import argparse
import json
import os
import subprocess
from dataclasses import asdict
from pathlib import Path

import panel
import plot
from accuracy import abundance, accuracy
from clonal import clonal
from exactness import exactness
from floor import floor
from measure import Table
from pgo import write_profile
from speed import SPEED_TITLE, build, rrna, speed
from streaming import repeats, streaming

SUITES = {
    f.__name__: f for f in (build, speed, floor, rrna, accuracy, abundance, streaming, repeats, exactness, clonal)
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("work", type=Path, metavar="WORK")
    parser.add_argument("--suite", action="append", choices=SUITES, help="run only this; repeatable")
    parser.add_argument("--rounds", type=int, default=5, help="runs of each timed command (default 5)")
    parser.add_argument("--seed", type=int, default=1, help="of the simulated reads (default 1)")
    parser.add_argument("--pgo", action="store_true", help="only write the checkout's default.pgo anew")
    args = parser.parse_args()

    checkout, work = Path(__file__).resolve().parent.parent, args.work.resolve()
    for folder in ("bin", "scratch", "results"):
        (work / folder).mkdir(parents=True, exist_ok=True)
    subprocess.run(["go", "build", "-trimpath", "-o", work / "bin/dawgma", "."], cwd=checkout, check=True)
    tests = ["go", "test", "-c", "-pgo", "default.pgo", "-o", f"{work}/bin/", "./msengine", "./internal/fileio/infile"]
    subprocess.run(tests, cwd=checkout, check=True)
    os.environ["PATH"] = f"{work / 'bin'}{os.pathsep}{os.environ['PATH']}"
    os.chdir(work)
    panel.write_panel(work / "panel", args.seed)

    if args.pgo:
        write_profile(checkout / "default.pgo")
        return

    tables = []
    for name, suite in SUITES.items():
        saved = Path(f"results/{name}.json")
        if not args.suite or name in args.suite:
            saved.write_text(json.dumps([asdict(table) for table in suite(args.rounds)]))
        if saved.exists():
            tables += [Table(**table) for table in json.loads(saved.read_text())]
    Path("results.md").write_text("\n".join(table.markdown() for table in tables))
    for table in tables:
        if table.title == SPEED_TITLE:
            Path("speed.svg").write_text(plot.bars(table))
    print(f"wrote {work / 'results.md'}")


if __name__ == "__main__":
    main()
