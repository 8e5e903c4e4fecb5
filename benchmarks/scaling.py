"""How costs grow with the number of genomes, whether near-identical or unrelated."""

import random
from itertools import chain
from pathlib import Path

import panel
from indexes import OTHER_STORE_NOTE, OurIndex
from measure import Failed, Table, output, race
from references import Collection
from samples import FOLDER, fastq_records, one_read
from sources import Genome
from tools import ours

CLONAL_COUNTS = (50, 500)
CROWD, CROWD_LENGTH = 100_000, 100
S_AUREUS = 1280


def clonal_reads(paths: list[Path]) -> Path:
    """Return 200,000 short reads from 25 of the genomes."""
    reads = FOLDER / f"clonal{len(paths)}.fq"
    if not reads.exists():
        sampled: list[Genome] = [(path.stem, S_AUREUS, "", "") for path in paths[:: len(paths) // 25]]
        panel.write_reads([reads], "short", sampled, Path("panel/clonal"), 30_000_000, 1)
    return reads


def clonal(rounds: int) -> list[Table]:
    header = ["genomes", "index", "symbols", "nodes", "arcs"]
    header += ["build CPUs", "build seconds", "build peak MB", "index MB", "classify seconds"]
    table = Table("Clonal genomes; 200,000 of their reads on one thread", header, note=OTHER_STORE_NOTE)
    paths = panel.write_clonal(Path("panel"), max(CLONAL_COUNTS), 1)
    for count in CLONAL_COUNTS:
        reads = clonal_reads(paths[:count])
        files = " ".join(map(str, paths[:count]))
        collection = Collection(f"clonal{count}", f"{count} clonal genomes", arguments=files, full_store="grammar")
        full = [OurIndex(collection, pruned=False, other_store=other) for other in (False, True)]
        if len({output(ours(index).command(reads, 2) + " | cksum") for index in full}) != 1:
            raise Failed(f"the label stores give different calls on {count} genomes")
        commands = {index: (ours(index).command(reads), 1) for index in [OurIndex(collection, pruned=True), *full]}
        for index, run in race(commands, rounds).items():
            built = index.prepare()
            sizes = [f"{int(index.facts()[key]) / 1e6:,.1f} M" for key in ("symbols", "nodes", "arcs")]
            costs = [f"{value:.0f}" for value in (built.seconds, built.megabytes, index.megabytes())]
            table.add(count, index.name, *sizes, built.cpus, *costs, f"{run.seconds:.2f}")
    return [table]


def crowded(rounds: int) -> list[Table]:
    """Classify reads of one genome, with and without a crowd of random ones in the index."""
    header = ["index", "ns a read, alone", "ns a read, in the crowd", "times", "start-up seconds in the crowd"]
    table = Table(f"One genome, and {CROWD:,} unrelated ones of {CROWD_LENGTH} bp; one thread, less start-up", header)
    genome, crowd, reads = Path("panel/refs/sa_COL.fa"), FOLDER / "crowd.fa", FOLDER / "crowd_reads.fq"
    if not crowd.exists():
        panel.write_reads([reads], "short", [(genome.stem, S_AUREUS, "", "")], genome.parent, 75_000_000, 1)
        rng = random.Random(1)
        unrelated = ((f"unrelated{i}", "".join(rng.choices("ACGT", k=CROWD_LENGTH))) for i in range(CROWD))
        panel.write_fasta(crowd, chain(panel.records(genome), unrelated))
    count = sum(1 for _ in fastq_records(reads))
    for kind, flags in {"pruned, K = 21": "--min-match 21", "full": ""}.items():
        commands: dict[tuple[Path, Path], tuple[str, int]] = {}
        for fasta in (genome, crowd):
            index = f"scratch/{fasta.stem}.dawg"
            output(f"dawgma build {flags} --per-record -o {index} {fasta}")
            commands |= {(fasta, r): (f"dawgma classify -t 1 -x {index} {r}", 1) for r in (one_read(), reads)}
        costs = race(commands, rounds)
        few, many = ((costs[f, reads].seconds - costs[f, one_read()].seconds) * 1e9 / count for f in (genome, crowd))
        table.add(kind, f"{few:.0f}", f"{many:.0f}", f"{many / few:.2f}", f"{costs[crowd, one_read()].seconds:.2f}")
    return [table]
