"""Estimated shares of the reads against the true ones."""

from collections import Counter
from pathlib import Path

from indexes import OurIndex, our_indexes
from measure import Failed, Table, lines, named_rows, output
from references import PANEL, PNEUMO
from samples import cluster_mixture, strain_mixture
from tools import ours


def true_reads(reads: Path, name_field: int) -> Counter[str]:
    """Count the reads by one field of their names, from 1."""
    return Counter(lines(f"awk 'NR % 4 == 1' {reads} | cut -c 2- | cut -d '|' -f {name_field}"))


def estimated_shares(index: OurIndex, reads: Path, level: str, column: str, flags: str = "") -> dict[str, float]:
    """Return the shares of one level, by the value in a column."""
    query = ours(index).plus(f"--format kraken -o /dev/null --abundance scratch/abundance.tsv {flags}")
    output(query.command(reads, 2))
    rows = named_rows(Path("scratch/abundance.tsv").read_text().splitlines())
    shares = {row[column]: float(row["read_share"]) for row in rows if row["level"] == level}
    if not shares:
        raise Failed(f"the abundances of {reads} have no {level} row")
    return shares


def errors(shares: dict[str, float], truth: Counter[str]) -> list[str]:
    """Return the L1 error, and the largest share of something absent."""
    error = sum(abs(shares.get(key, 0) - truth[key] / truth.total()) for key in shares.keys() | truth.keys())
    absent = max((share for key, share in shares.items() if key not in truth), default=0)
    return [f"{error:.4f}", f"{absent:.4%}"]


def error_columns(indexes: list[OurIndex]) -> list[str]:
    return [f"{index.kind}: {what}" for index in indexes for what in ("L1 error", "largest absent share")]


def abundance(_rounds: int) -> list[Table]:
    indexes = our_indexes(PANEL)
    table = Table("Genome read shares in mixtures of the panel's strains", ["seed", "reads", *error_columns(indexes)])
    for seed in range(1, 9):
        reads = strain_mixture(seed)
        truth = true_reads(reads, 2)
        estimates = (estimated_shares(index, reads, "genome", "name") for index in indexes)
        table.add(seed, f"{truth.total():,}", *(cell for shares in estimates for cell in errors(shares, truth)))
    return [table]


def clusters(_rounds: int) -> list[Table]:
    PNEUMO.require()
    indexes = our_indexes(PNEUMO)
    header = ["seed", "clusters", "reads", *error_columns(indexes)]
    table = Table("Cluster read shares in mixtures of left-out pneumococci", header)
    for seed in range(1, 7):
        reads = cluster_mixture(seed)
        truth = true_reads(reads, 1)
        estimates = (estimated_shares(i, reads, "subspecies", "taxid", "--abundance-rank subspecies") for i in indexes)
        cells = (cell for shares in estimates for cell in errors(shares, truth))
        table.add(seed, len(truth), f"{truth.total():,}", *cells)
    return [table]
