"""Presence, identity and abundance on real reads whose species are known."""

from dataclasses import replace
from pathlib import Path

from alignments import Aligned, aligned_species, consensus, projections, require_aligner, substitutions
from databases import Database
from measure import Failed, Table, named_rows, output
from mock_sources import WUHAN_GENOME
from mocks import ARTIC, ENOUGH_READS, MOCKS, Mock
from panel import Taxonomy
from presence import KRAKEN_NOTE, genome_species, reported, species_rows, sylph_identities
from references import MOCK_BACTERIA
from tools import KRAKEN_CLASSIFY, SYLPH_PROFILE, Query, installed, routed

# With this many positions, chance alone moves an identity of 95% by 0.3.
ENOUGH_POSITIONS = 5000
FAR_SUBSTITUTIONS = 20


def with_layout(query: Query, mock: Mock) -> Query:
    """Return the query with all that goes before the last file of reads. Without -r, sylph takes FASTA for genomes."""
    if len(mock.reads) == 1:
        return replace(query, before_reads="-r ") if query.name == SYLPH_PROFILE.name else query
    first = mock.reads[0]
    return replace(
        query, before_reads=f"--paired {first} " if query.name == KRAKEN_CLASSIFY.name else f"-1 {first} -2 "
    )


def our_query(mock: Mock) -> Query:
    return with_layout(replace(routed(Database(mock.references)), name="dawgma"), mock)


def species_names(mock: Mock) -> dict[int, str]:
    taxonomy = Taxonomy(mock.references.taxonomy)
    return {taxid: name for name, taxid in taxonomy.taxids.items() if taxonomy.ranks[taxid] == "species"}


def found_species() -> list[Table]:
    tools = ["dawgma", *(query.name for query in installed(MOCK_BACTERIA, KRAKEN_CLASSIFY, SYLPH_PROFILE))]
    counts = Table("Species reported in real reads: found, false", ["set", "species to find", *tools])
    counts.note = (
        f"A species is to be found if it is indexed and has {ENOUGH_READS} reads or more. One with fewer reads, or on"
        f" the border of an indexed species, counts neither way. {KRAKEN_NOTE}"
    )
    mistakes = Table("Species missed and false in real reads", ["set", "tool", "missed", "false"])
    for mock in MOCKS:
        names = species_names(mock)
        peers = [with_layout(peer, mock) for peer in installed(mock.references, KRAKEN_CLASSIFY, SYLPH_PROFILE)]
        cells = []
        for query in [our_query(mock), *peers]:
            found = {names[taxid] for taxid in reported(query, mock.reads[-1])}
            missed, false = mock.required - found, found - mock.allowed
            cells.append(f"{len(found & mock.required)}, {len(false)}")
            if missed or false:
                mistakes.add(mock.name, query.name, ", ".join(sorted(missed)), ", ".join(sorted(false)))
        counts.add(mock.name, len(mock.required), *cells)
    return [counts, mistakes]


def identity_cells(aligned: Aligned, estimates: list[str]) -> list[str]:
    """Return the aligner's figures, then each estimate with its difference from the organism's where that is known."""
    organism = aligned.agreed.identity if aligned.agreed.compared >= ENOUGH_POSITIONS else None

    def beside(estimate: float) -> str:
        return f"{estimate:.2f}" + ("" if organism is None else f" ({estimate - organism:+.2f})")

    return [
        f"{aligned.raw.identity:.2f}",
        f"{aligned.agreed.compared:,}",
        "too little" if organism is None else f"{organism:.2f}",
        *(estimate if estimate == "NA" else beside(float(estimate)) for estimate in estimates),
    ]


def identities() -> Table:
    header = ["set", "species", "reads", "minimap2: reads", "positions agreed", "minimap2: organism", "dawgma"]
    header += [query.name for query in installed(MOCK_BACTERIA, SYLPH_PROFILE)]
    table = Table("Percent identity of the species in real reads to their nearest genomes", header)
    table.note = (
        "The organism's identity is over the positions at which reads of both strands agree on a base, since they"
        " seldom share an error; the reads' identity has their errors in it. Both count substitutions only, so the"
        " organism's is above `dnadiff`'s, the more so for a distant strain."
        f" Fewer than {ENOUGH_POSITIONS:,} such positions are too little to tell."
        " In brackets is the difference from the organism's. NA means that the tool gave no identity."
    )
    for mock in (mock for mock in MOCKS if not mock.amplicon):
        taxids = {name: taxid for taxid, name in species_names(mock).items()}
        species_of = genome_species(mock.references)
        genomes = {name: [path for path in species_of if species_of[path] == taxids[name]] for name in mock.members}
        reads = mock.reads[-1]
        tools = [{taxid: row["identity"] for taxid, row in species_rows(our_query(mock), reads).items()}]
        for sylph in installed(mock.references, SYLPH_PROFILE):
            tools.append({t: str(ani) for t, ani in sylph_identities(with_layout(sylph, mock), reads).items()})
        for species, aligned in aligned_species(mock, genomes).items():
            if mock.members[species] >= ENOUGH_READS:
                estimates = [tool.get(taxids[species], "NA") for tool in tools]
                table.add(mock.name, species, f"{mock.members[species]:,}", *identity_cells(aligned, estimates))
    return table


def genome_shares(mock: Mock) -> dict[str, float]:
    """Return the read share of each genome."""
    query = our_query(mock).plus("-o /dev/null --abundance scratch/abundance.tsv")
    output(query.command(mock.reads[-1], 2))
    rows = named_rows(Path("scratch/abundance.tsv").read_text().splitlines())
    return {row["name"]: float(row["read_share"]) for row in rows if row["level"] == "genome"}


def viral_abundance() -> Table:
    genomes = {entry.name: entry.path for entry in ARTIC.references.genomes()}
    projected = projections(list(genomes.values()), genomes[WUHAN_GENOME])
    if unaligned := genomes.keys() - projected.keys():
        raise Failed(f"these genomes do not align to {WUHAN_GENOME}: {', '.join(sorted(unaligned))}")
    sample = consensus(ARTIC, genomes[WUHAN_GENOME])
    covered = {name: [bases[position] for position in sample] for name, bases in projected.items()}
    against_sample = {name: substitutions(bases, sample.values()) for name, bases in covered.items()}
    nearest = min(genomes, key=lambda name: (against_sample[name], projected[name].count("N")))
    far = {name for name in genomes if substitutions(projected[name], projected[nearest]) >= FAR_SUBSTITUTIONS}

    header = ["ARTIC reads", "nearest genome", f"{len(far)} far genomes"]
    table = Table(f"Shares of the abundance among {len(genomes)} genomes of SARS-CoV-2", header)
    table.note = (
        f"By minimap2, the reads give a consensus at {len(sample):,} positions. The nearest genome, {nearest}, has the"
        f" fewest substitutions from it ({against_sample[nearest]}), and then the fewest unknown bases. A far genome is"
        f" {FAR_SUBSTITUTIONS} or more substitutions from that one, over its whole length."
    )
    for label, mock in (("pairs", ARTIC), ("first mates alone", replace(ARTIC, files=ARTIC.files[:1]))):
        shares = genome_shares(mock)
        table.add(label, f"{shares.get(nearest, 0):.1%}", f"{sum(shares.get(name, 0) for name in far):.1%}")
    return table


def real_presence(_rounds: int) -> list[Table]:
    MOCK_BACTERIA.require()
    require_aligner()
    return [*found_species(), identities(), viral_abundance()]
