"""The engine's time beside the machine's time for the same number of random reads."""

import statistics
from itertools import pairwise

from measure import Table, output
from tools import DAWGMA, READ_SETS, read_set

METRICS = {"hops/base": ".2f", "floor-ns/base": ".1f", "ns/base": ".1f"}


def floor(rounds: int) -> list[Table]:
    table = Table("Matching alone, and its floor", ["search", "measure", *READ_SETS])
    DAWGMA.prepare("panel")
    for search in ("MS", "MEMs"):
        runs = []
        for name in READ_SETS:
            printed = output(
                f"DAWGMA_INDEX={DAWGMA.folder('panel')}/index.dawg DAWGMA_READS={read_set(name)}"
                f" msengine.test -test.run '^$' -test.bench '{search}$' -test.count {rounds}"
            )
            runs.append(printed.split())
        for metric, style in METRICS.items():
            values = ([float(value) for value, unit in pairwise(run) if unit == metric] for run in runs)
            table.add(search, metric, *(format(statistics.median(run), style) for run in values))
    return [table]
