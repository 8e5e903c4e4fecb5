"""For how many reads the doubling search doubles a prefix, and how many take its blind search."""

from itertools import pairwise
from pathlib import Path

from databases import BROAD_DATABASE, Database
from indexes import OurIndex
from measure import Failed, Table, output
from references import PANEL, PNEUMO, RRNA
from samples import KINDS, part, read_set
from speed import own_reads

METRICS = ("doubling", "blind")


def shares(index: Database | OurIndex, reads: Path) -> list[str]:
    index.prepare()
    command = (
        f"DAWGMA_INDEX={index.path} DAWGMA_READS={part(reads, 20)}"
        " msengine.test -test.run '^$' -test.bench 'Arcs$' -test.benchtime 1x"
    )
    printed = {unit: value for value, unit in pairwise(output(command).split())}
    if not printed.keys() >= set(METRICS):
        raise Failed(f"{command}\ndid not print {' and '.join(METRICS)}")
    return [f"{float(printed[metric]):.1%}" for metric in METRICS]


def arcs(_rounds: int) -> list[Table]:
    table = Table("Shares of reads that take each search", ["references", "index", "reads", *METRICS])
    table.note = "The reads are a 20th of each set; on the panel, of the known strains'."
    known = {kind: read_set(f"{kind}_known") for kind in KINDS}
    sets = {PANEL: known, RRNA: {"short": read_set("short_rrna")}}
    indexes: list[Database | OurIndex] = [BROAD_DATABASE, Database(PANEL), Database(PNEUMO), Database(RRNA)]
    for index in [*indexes, OurIndex(PANEL, pruned=False)]:
        collection = index.collection
        if collection.available():
            for kind, reads in (sets.get(collection) or own_reads(collection)).items():
                table.add(collection.title, index.name, kind, *shares(index, reads))
    return [table]
