"""Calls and abundances against the truth in the reads' names."""

import random
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from measure import Table, lines
from tools import CENTRIFUGER_CLASSIFY, CLASSIFY, COLLECTIONS, KRAKEN_CLASSIFY, Query, read_set

E_COLI = "562"


@dataclass
class Score:
    classified: float
    recall: float
    precision: float

    @property
    def f1(self) -> float:
        return 2 * self.recall * self.precision / (self.recall + self.precision or 1)


def calls(query: Query, collection: str, reads: Path) -> Iterator[tuple[str, str]]:
    """Yield each read's name and taxid."""
    rows = (line.split("\t") for line in lines(query.command(collection, reads, 2)))
    if query is KRAKEN_CLASSIFY:
        return ((row[1], row[2]) for row in rows)
    next(rows)
    return ((row[0], row[2]) for row in rows)


def dump(path: Path) -> list[list[str]]:
    return [[field.strip() for field in line.split("|")] for line in path.read_text().splitlines()]


def score(query: Query, collection: str, reads: Path, rank: str, truth: str = "") -> Score:
    """A call counts if it is at rank or below; one above is neither right nor wrong."""
    nodes = {row[0]: (row[1], row[2]) for row in dump(Path(COLLECTIONS[collection], "nodes.dmp"))}
    by_name = {row[1]: row[0] for row in dump(Path(COLLECTIONS[collection], "names.dmp"))}
    total = classified = called = right = 0
    for name, taxid in calls(query, collection, reads):
        total += 1
        classified += taxid != "0"
        while taxid not in ("0", "1") and nodes[taxid][1] != rank:
            taxid = nodes[taxid][0]
        if taxid not in ("0", "1"):
            called += 1
            right += taxid == (truth or (by_name[name.split("|")[1]] if rank == "strain" else name.split("|")[0]))
    return Score(classified / total, right / total, right / max(called, 1))


def accuracy(_rounds: int) -> list[Table]:
    queries = [query for query in (CLASSIFY, KRAKEN_CLASSIFY, CENTRIFUGER_CLASSIFY) if query.indexer.present()]
    table = Table("Accuracy with each tool's defaults", ["reads and measure", *(query.name for query in queries)])
    for collection, name, rank in [
        ("rrna", "short_rrna", "genus"),
        ("panel", "short_known", "strain"),
        ("panel", "long_known", "strain"),
        ("panel", "short_novel", "species"),
        ("panel", "long_novel", "species"),
    ]:
        scores = (score(query, collection, read_set(name), rank) for query in queries)
        table.add(f"{name}: {rank} F1 (precision)", *(f"{s.f1:.4f} ({s.precision:.3f})" for s in scores))
    scores = (score(query, "panel", Path("panel/reads/real_nanopore.fq.gz"), "species", E_COLI) for query in queries)
    table.add("real nanopore: share called *E. coli*", *(f"{s.recall:.3f}" for s in scores))
    for name in ("short_foreign", "long_foreign"):
        scores = (score(query, "panel", read_set(name), "species") for query in queries)
        table.add(f"{name}: classified", *(f"{s.classified:.4%}" for s in scores))
    return [table]


def write_mixture(path: Path, seed: int) -> Counter[str]:
    """Thin the known strains' reads to unequal shares, with a third of the strains absent."""
    rng = random.Random(seed)
    genomes = sorted(genome.stem for genome in Path("panel/refs").iterdir())
    kept = {genome: 10 ** rng.uniform(-1.5, 0) for genome in rng.sample(genomes, 2 * len(genomes) // 3)}
    counts: Counter[str] = Counter()
    with read_set("short_known").open() as file, path.open("w") as out:
        for record in zip(*[file] * 4):
            genome = record[0].split("|")[1]
            if rng.random() < kept.get(genome, 0):
                counts[genome] += 1
                out.writelines(record)
    return counts


def abundance(_rounds: int) -> list[Table]:
    table = Table("Genome read shares in mixtures", ["seed", "reads", "L1 error", "largest share of an absent strain"])
    for seed in range(1, 9):
        path = Path("scratch/mixture.fq")
        truth = write_mixture(path, seed)
        rows = (line.split("\t") for line in lines(CLASSIFY.command("panel", path, 2) + " --abundance -"))
        shares = {row[1]: float(row[4]) for row in rows if row[0] == "genome"}
        error = sum(abs(share - truth[genome] / truth.total()) for genome, share in shares.items())
        absent = max(share for genome, share in shares.items() if genome not in truth)
        table.add(seed, f"{truth.total():,}", f"{error:.4f}", f"{absent:.4%}")
    return [table]
