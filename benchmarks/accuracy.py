"""Calls against the truth in the reads' names."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from indexes import OurIndex, our_indexes
from measure import Table
from panel import Taxonomy
from references import KNOWN, PANEL, PNEUMO, RRNA, SPECIES, Collection
from samples import KINDS, NANOPORE, community, part, read_set
from sources import E_COLI
from tools import CENTRIFUGER_CLASSIFY, KRAKEN_CLASSIFY, Query, installed, ours

CONFIDENCES = (0, 0.05, 0.1, 0.2, 0.3, 0.5, 0.7, 0.9)
KRAKEN_CONFIDENCES = (0, 0.1, 0.3)
CENTRIFUGER_DIVISOR = 10


@dataclass
class Score:
    classified: float
    recall: float
    precision: float

    @property
    def f1(self) -> float:
        return 2 * self.recall * self.precision / (self.recall + self.precision or 1)


def caller(index: OurIndex) -> Query:
    return ours(index, "classify --format kraken")


def calls(query: Query, reads: Path) -> Iterator[tuple[str, str, int, int]]:
    """Yield a true taxid, a true genome, a called taxid and the number of such reads.

    The rows are Kraken's, or Centrifuger's, which have a header and the read's name first.
    """
    centrifuger = query.name == CENTRIFUGER_CLASSIFY.name
    rows, name = ("NR > 1", "$1") if centrifuger else ("", "$2")
    if centrifuger and reads != NANOPORE:
        reads = part(reads, CENTRIFUGER_DIVISOR)
    tally = (
        f'{rows} {{split({name}, truth, "|"); n[truth[1] FS truth[2] FS $3]++}} END {{for (k in n) print k FS n[k]}}'
    )
    for line in query.printed(reads, f"cut -f 1-3 | awk -F '\\t' '{tally}'"):
        taxid, genome, called, count = line.split("\t")
        yield taxid, genome, int(called), int(count)


def reads_by_taxon(query: Query, reads: Path, rank: str) -> Counter[int]:
    """Return the reads called at or below each taxon of a rank."""
    taxonomy = Taxonomy(query.index.collection.taxonomy)
    counts: Counter[int] = Counter()
    for _, _, called, count in calls(query, reads):
        counts[taxonomy.lift(called, rank)] += count
    del counts[0]
    return counts


def score(query: Query, reads: Path, rank: str, truth: int = 0) -> Score:
    """A call counts if it is at rank or below; one above is neither right nor wrong."""
    taxonomy = Taxonomy(query.index.collection.taxonomy)
    total = classified = at_rank = right = 0
    for taxid, genome, called, count in calls(query, reads):
        total += count
        classified += count * (called != 0)
        lifted = taxonomy.lift(called, rank)
        if lifted:
            expected = truth or (taxonomy.taxids[genome] if rank == "strain" else int(taxid))
            at_rank += count
            right += count * (lifted == expected)
    return Score(classified / total, right / total, right / max(at_rank, 1))


def contestants(collection: Collection) -> dict[str, Query]:
    """Return the queries by their columns. Centrifuger is too slow for the larger references."""
    peers = [KRAKEN_CLASSIFY, CENTRIFUGER_CLASSIFY] if collection in (PANEL, RRNA) else [KRAKEN_CLASSIFY]
    columns = {f"dawgma, {index.kind}": caller(index) for index in our_indexes(collection)}
    return columns | {query.name: query for query in installed(collection, *peers)}


def accuracy(_rounds: int) -> list[Table]:
    columns = contestants(PANEL)
    table = Table("Accuracy with each tool's defaults", ["reads and measure", *columns])
    if CENTRIFUGER_CLASSIFY.name in columns:
        table.note = f"Centrifuger gets 1/{CENTRIFUGER_DIVISOR} of each simulated set, so its figures are less exact."
    cases = [(RRNA, read_set("short_rrna"), "genus")]
    cases += [(PANEL, read_set(f"{kind}_known"), "strain") for kind in KINDS]
    cases += [(PANEL, read_set(f"{kind}_novel"), "species") for kind in KINDS]
    cases += [(SPECIES, SPECIES.folder / f"{kind}.fq", "species") for kind in KINDS]
    cases += [(PNEUMO, PNEUMO.folder / f"{kind}.fq", "subspecies") for kind in KINDS]
    for collection, reads, rank in cases:
        if collection.available():
            scores = {column: score(query, reads, rank) for column, query in contestants(collection).items()}
            cells = {column: f"{s.f1:.4f} ({s.precision:.3f})" for column, s in scores.items()}
            measure = f"{collection.title}, {reads.stem}: {rank.replace('subspecies', 'cluster')} F1 (precision)"
            table.add(measure, *(cells.get(column, "") for column in columns))
    recalls = (score(query, NANOPORE, "species", E_COLI).recall for query in columns.values())
    table.add("panel, real nanopore: share called *E. coli*", *(f"{recall:.3f}" for recall in recalls))
    for name in ("short_foreign", "long_foreign"):
        shares = (score(query, read_set(name), "species").classified for query in columns.values())
        table.add(f"panel, {name}: classified", *(f"{share:.4%}" for share in shares))
    return [table]


def confidence(_rounds: int) -> list[Table]:
    header = ["tool", "`--confidence`", *(f"{kind}: {what}" for kind in KINDS for what in ("precision", "recall"))]
    table = Table("Species calls in the community (seed 1)", header)
    table.note = "Recall is a share of all reads, including those of the species that are not indexed."
    settings = [("dawgma, pruned", caller(OurIndex(KNOWN, pruned=True)), value) for value in CONFIDENCES]
    settings += [(q.name, q, value) for q in installed(KNOWN, KRAKEN_CLASSIFY) for value in KRAKEN_CONFIDENCES]
    samples, _ = community(1)
    for name, query, value in settings:
        scores = [score(query.plus(f"--confidence {value}"), samples[kind], "species") for kind in KINDS]
        table.add(name, value, *(f"{share:.3f}" for s in scores for share in (s.precision, s.recall)))
    return [table]
