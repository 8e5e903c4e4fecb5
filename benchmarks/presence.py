"""Which species each tool reports in a sample, and how close it finds them to the indexed genomes."""

import re
import shutil
import tempfile
from pathlib import Path

import panel
from accuracy import reads_by_taxon
from indexes import OurIndex, PeerIndex, our_indexes
from measure import Failed, Skipped, Table, named_rows, output
from real import STRAIN
from references import KNOWN, PANEL, Collection
from samples import FOLDER, KINDS, NANOPORE, alone, community, left_out, read_set
from sources import E_COLI, NOVEL
from tools import KRAKEN_CLASSIFY, SYLPH_PROFILE, Query, installed, ours

SEEDS = {"choosing the rule": (1, 2, 3), "reporting": (4, 5, 6)}
KRAKEN_MIN_READS = 10
# A name makes one sample of a set that has several barcodes.
POOLED_PRESENCE = "--sample-name all --format kraken -o /dev/null --presence scratch/presence.tsv"
KRAKEN_NOTE = f"Kraken 2 reports a species if it gives it {KRAKEN_MIN_READS} reads or more."


def species_rows(query: Query, reads: Path) -> dict[int, dict[str, str]]:
    """Return the species' rows of --presence, by taxid."""
    output(query.plus(POOLED_PRESENCE).command(reads, 2))
    rows = named_rows(Path("scratch/presence.tsv").read_text().splitlines())
    return {int(row["taxid"]): row for row in rows if row["level"] == "species"}


def genome_species(collection: Collection) -> dict[Path, int]:
    taxonomy = panel.Taxonomy(collection.taxonomy)
    return {entry.path: taxonomy.lift(entry.taxid, "species") for entry in collection.genomes()}


def sylph_identities(query: Query, reads: Path) -> dict[int, float]:
    """Return the species in sylph's profile, each with its highest identity."""
    species = genome_species(query.index.collection)
    rows = sorted(named_rows(query.printed(reads)), key=lambda row: float(row["Adjusted_ANI"]))
    return {species[Path(row["Genome_file"])]: float(row["Adjusted_ANI"]) for row in rows}


def reported(query: Query, reads: Path) -> set[int]:
    """Return the species that a tool says are present."""
    if not isinstance(query.index, PeerIndex):
        return {taxid for taxid, row in species_rows(query, reads).items() if row["present"] == "yes"}
    if query.name == SYLPH_PROFILE.name:
        return set(sylph_identities(query, reads))
    return {taxid for taxid, count in reads_by_taxon(query, reads, "species").items() if count >= KRAKEN_MIN_READS}


def verdicts(collection: Collection, samples: list[Path], truth: set[int]) -> list[str]:
    """Return each tool's true and false species, summed over the samples."""
    cells = []
    for query in [ours(OurIndex(collection, pruned=True)), *installed(collection, KRAKEN_CLASSIFY, SYLPH_PROFILE)]:
        found = [reported(query, reads) for reads in samples]
        cells.append(f"{sum(len(f & truth) for f in found)}, {sum(len(f - truth) for f in found)}")
    return cells


def presence(_rounds: int) -> list[Table]:
    tools = ["dawgma, pruned", *(query.name for query in installed(PANEL, KRAKEN_CLASSIFY, SYLPH_PROFILE))]
    table = Table("Species reported: true, false", ["references", "sample", "reads", "indexed species in it", *tools])
    table.note = KRAKEN_NOTE

    def add(collection: Collection, sample: str, kind: str, samples: list[Path], truth: set[int]) -> None:
        table.add(collection.title, sample, kind, len(truth), *verdicts(collection, samples, truth))

    if KNOWN.available():
        relatives = [entry for entry in left_out() if entry.name != STRAIN]
        parents = panel.Taxonomy(KNOWN.taxonomy).parents
        for kind in KINDS:
            for use, seeds in SEEDS.items():
                for seed in seeds:
                    paths, truth = community(seed)
                    add(KNOWN, f"community, seed {seed} ({use})", kind, [paths[kind]], truth)
            samples = [alone(entry.path, parents[entry.taxid], kind) for entry in relatives]
            add(KNOWN, f"an unindexed relative alone (sum of {len(samples)})", kind, samples, set())
            add(KNOWN, "human and *Plasmodium*", kind, [read_set(f"{kind}_foreign")], set())
    for kind in KINDS:
        add(PANEL, "human and *Plasmodium*", kind, [read_set(f"{kind}_foreign")], set())
    add(PANEL, "bee viruses", "real Illumina", [Path("panel/reads/real_bee.fq.gz")], set())
    add(PANEL, "*E. coli*", "real nanopore", [NANOPORE], {E_COLI})
    return [table]


def aligned_identity(strain: Path, reference: Path) -> float:
    """Return dnadiff's percent identity over the one-to-one alignments, which is kept with the samples."""
    kept = FOLDER / f"dnadiff_{strain.stem}_{reference.stem}.txt"
    if not kept.exists():
        if not shutil.which("dnadiff"):
            raise Skipped("it needs dnadiff, from Debian's package mummer")
        with tempfile.TemporaryDirectory() as folder:
            panel.run("dnadiff", reference.resolve(), strain.resolve(), cwd=Path(folder))
            found = re.search(r"AvgIdentity\s+(\S+)", Path(folder, "out.report").read_text())
        if found is None:
            raise Failed(f"dnadiff gave no identity for {strain} and {reference}")
        with panel.whole_file(kept) as file:
            file.write(found[1] + "\n")
    return float(kept.read_text())


def left_out_strains() -> list[tuple[Collection, Path, int]]:
    """Return each strain's FASTA and species, after the collection that has others of that species."""
    strains = [(PANEL, Path(f"panel/novel/{name}.fa"), species) for name, species, _, _ in NOVEL]
    if KNOWN.available():
        taxonomy = panel.Taxonomy(KNOWN.taxonomy)
        strains.append((KNOWN, KNOWN.folder / f"genomes/{STRAIN}.fa", taxonomy.parents[taxonomy.taxids[STRAIN]]))
    return strains


def identity(_rounds: int) -> list[Table]:
    tools = ["pruned", "full", *(query.name for query in installed(PANEL, SYLPH_PROFILE))]
    columns = [f"{kind}: {tool}" for kind in KINDS for tool in tools]
    table = Table("Percent identity of a left-out strain at a depth of 2", ["strain", "nearest", "dnadiff", *columns])
    table.note = "In brackets is the difference from `dnadiff`. NA means that the tool gave no identity."
    for collection, strain, species in left_out_strains():
        relatives = [path for path, taxid in genome_species(collection).items() if taxid == species]
        truth, nearest = max((aligned_identity(strain, path), path.stem) for path in relatives)
        estimates = {}
        for kind in KINDS:
            reads = alone(strain, species, kind)
            for index in our_indexes(collection):
                row = species_rows(ours(index), reads).get(species, {})
                estimates[f"{kind}: {index.kind}"] = row.get("identity", "NA")
            for query in installed(collection, SYLPH_PROFILE):
                estimates[f"{kind}: {query.name}"] = str(sylph_identities(query, reads).get(species, "NA"))
        cells = {c: v if v == "NA" else f"{float(v):.2f} ({float(v) - truth:+.2f})" for c, v in estimates.items()}
        table.add(strain.stem, nearest, f"{truth:.2f}", *(cells.get(column, "") for column in columns))
    return [table]
