"""How the search for MEMs crosses long arcs: by comparing packed words, or by the paper's blind search."""

from itertools import pairwise
from pathlib import Path

from indexes import OTHER_STORE_NOTE, OurIndex, our_indexes
from measure import Failed, Table, output
from references import PANEL, PNEUMO, SPECIES, available
from samples import KINDS, part, read_set

METRICS = ("literal-arcs/read", "blind-arcs/read")


def long_arcs(index: OurIndex, reads: Path) -> list[str]:
    """Return the long arcs for each read, and the shares of them that are crossed in each way."""
    index.prepare()
    command = (
        f"DAWGMA_INDEX={index.path} DAWGMA_READS={reads}"
        " msengine.test -test.run '^$' -test.bench 'MEMs$' -test.benchtime 1x"
    )
    printed = {unit: value for value, unit in pairwise(output(command).split())}
    if not printed.keys() >= set(METRICS):
        raise Failed(f"{command}\ndid not print {' and '.join(METRICS)}")
    counts = [float(printed[metric]) for metric in METRICS]
    return [f"{sum(counts):.3g}", *(f"{count / sum(counts):.1%}" if any(counts) else "" for count in counts)]


def arcs(_rounds: int) -> list[Table]:
    measures = [f"{kind}: {what}" for kind in KINDS for what in ("long arcs a read", "packed words", "blind search")]
    table = Table("Long arcs in the search for MEMs", ["references", "index", *measures])
    table.note = f"{OTHER_STORE_NOTE} The reads are a 20th of each set; on the panel, of the known strains'."
    for collection in available(PANEL, SPECIES, PNEUMO):
        sets = [read_set(f"{k}_known") if collection is PANEL else collection.folder / f"{k}.fq" for k in KINDS]
        for index in our_indexes(collection, both_stores=True):
            cells = (cell for reads in sets for cell in long_arcs(index, part(reads, 20)))
            table.add(collection.title, index.name, *cells)
    return [table]
