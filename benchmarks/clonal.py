"""Both label stores on a growing outbreak of near-identical genomes."""

from pathlib import Path

import panel
from measure import Table, cost, lines, megabytes, output, race
from sources import Genome

COUNTS = (50, 500, 2000)
STORES = ("packed", "grammar")


def clonal(rounds: int) -> list[Table]:
    header = [
        "genomes",
        "symbols",
        "nodes",
        "arcs",
        "labels",
        "build seconds",
        "build peak MB",
        "index MB",
        "classify seconds",
    ]
    table = Table("Clonal genomes; 200,000 of their reads on one thread", header)
    paths = panel.write_clonal(Path("panel"), max(COUNTS), 1)
    for count in COUNTS:
        reads = Path(f"scratch/clonal{count}.fq")
        if not reads.exists():
            sampled: list[Genome] = [(path.stem, 1280, "", "") for path in paths[: count : count // 25]]
            panel.write_reads([reads], "short", sampled, Path("panel/clonal"), 30_000_000, 1)
        files = " ".join(map(str, paths[:count]))
        builds = {store: cost(f"dawgma build --labels {store} -o scratch/{store}.dawg {files}", 2) for store in STORES}
        commands = {store: (f"dawgma classify -t 1 -x scratch/{store}.dawg {reads}", 1) for store in STORES}
        if len({output(command + " | md5sum") for command, _ in commands.values()}) != 1:
            raise SystemExit(f"the label stores give different calls on {count} genomes")
        facts = dict(line.split("\t") for line in lines("dawgma inspect scratch/grammar.dawg"))
        sizes = [f"{int(facts[key]) / 1e6:,.1f} M" for key in ("symbols", "nodes", "arcs")]
        for store, run in race(commands, rounds).items():
            build, size = builds[store], megabytes(Path(f"scratch/{store}.dawg"))
            table.add(
                count, *sizes, store, f"{build.seconds:.0f}", f"{build.megabytes:.0f}", size, f"{run.seconds:.2f}"
            )
    return [table]
