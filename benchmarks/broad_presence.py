"""Which species each tool reports in the broad community, whose strains are not the indexed ones."""

from dataclasses import replace

from databases import BUILD_MEMORY, Database
from measure import Table, named_rows
from panel import Taxonomy
from presence import KRAKEN_NOTE, reported
from references import BROAD_KNOWN
from samples import KINDS
from strains import profile_rows
from tools import KRAKEN_CLASSIFY, SYLPH_PROFILE, installed, routed

Member = dict[str, str]  # It is a row of community.tsv.


def described(species: str, members: list[Member]) -> str:
    """Name a species, with the identity and depth of each member that is nearest to it."""
    nearby = [f"{m['ani']}% at {float(m['depth']):.2f}" for m in members if m["nearest_species"] == species]
    return f"{species} ({'; '.join(nearby)})" if nearby else species


def broad_presence(_rounds: int) -> list[Table]:
    BROAD_KNOWN.require()
    members = named_rows((BROAD_KNOWN.folder / "community.tsv").read_text().splitlines())
    truth = {member["nearest_species"] for member in members if member["species_indexed"] == "yes"}
    relatives = sum(member["species_indexed"] == "no" for member in members)
    names = {taxid: name for name, taxid in Taxonomy(BROAD_KNOWN.taxonomy).taxids.items()}
    ours = replace(routed(Database(BROAD_KNOWN, BUILD_MEMORY)), name="dawgma")
    queries = [ours, *installed(BROAD_KNOWN, KRAKEN_CLASSIFY, SYLPH_PROFILE)]

    header = ["reads", "indexed species in it", *(query.name for query in queries)]
    counts = Table("Species reported in the broad community: found, false", header)
    counts.note = f"The community also has {relatives} relatives whose species are not indexed. {KRAKEN_NOTE}"
    mistakes = Table("Species that dawgma gets wrong in the broad community", ["reads", "missed", "false"])
    mistakes.note = "In brackets are FastANI's identity and the depth of each member that is nearest to the species."
    deep = [m["nearest_species"] for m in members if m["species_indexed"] == "no" and float(m["depth"]) >= 0.1]
    header = [
        "reads",
        "share of false species",
        f"of {len(deep)} relatives at a depth of 0.1 or more",
        "rows of relatives",
    ]
    profiles = Table("The profile of the broad community", header)
    for kind in KINDS:
        reads = BROAD_KNOWN.folder / f"community_{kind}.fq"
        found = {query: {names[taxid] for taxid in reported(query, reads)} for query in queries}
        counts.add(kind, len(truth), *(f"{len(each & truth)}, {len(each - truth)}" for each in found.values()))
        wrong = (truth - found[ours], found[ours] - truth)
        mistakes.add(kind, *(", ".join(described(species, members) for species in sorted(group)) for group in wrong))
        rows = profile_rows(Database(BROAD_KNOWN, BUILD_MEMORY), reads)
        false = sum(float(row["share"]) for row in rows if row["level"] == "species" and row["name"] not in truth)
        near = {row["name"] for row in rows if row["level"] == "relative"}
        profiles.add(kind, f"{false:.2%}", sum(species in near for species in deep), len(near))
    return [counts, mistakes, profiles]
