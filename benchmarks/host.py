"""Host removal with the index of a human-sized genome."""

from pathlib import Path

from indexes import OurIndex
from measure import Skipped, Table, cost, lines
from references import GIANT
from samples import read_set

HUMAN = "human_chrX"


def origins(reads: Path) -> list[str]:
    """Return the genome of each read."""
    return list(lines(f"awk 'NR % 4 == 1' {reads} | cut -d '|' -f 2"))


def host(_rounds: int) -> list[Table]:
    """Use the index that the suite `giant` left, even if an earlier dawgma built it, since it is slow to build."""
    index = OurIndex(GIANT, pruned=True)
    if not index.record.exists():
        raise Skipped("it needs the index that the suite giant builds")
    header = ["set", "reads of", "reads", "removed", "kept", "seconds for the set", "peak MB"]
    table = Table(f"Host removal: human-sized genome, K = {GIANT.min_match}, one thread", header)
    table.note = "Each set is run once, after a run that brings the index into the page cache."
    kept = Path("scratch/depleted.fq")
    command = f"dawgma classify -x {index.path} -t 1 -o /dev/null --unclassified-out {kept}"
    cost(f"{command} {read_set('short_foreign')}", 1)
    groups = {"short_foreign": {"human": True, "*Plasmodium*": False}, "short_known": {"bacteria": False}}
    for name, members in groups.items():
        spent = cost(f"{command} {read_set(name)}", 1)
        genomes = [origins(reads) for reads in (read_set(name), kept)]
        for member, human in members.items():
            before, after = (sum((genome == HUMAN) == human for genome in reads) for reads in genomes)
            shares = f"{1 - after / before:.3%}", f"{after / before:.3%}"
            table.add(name, member, f"{before:,}", *shares, f"{spent.seconds:.2f}", f"{spent.megabytes:.0f}")
    return [table]
