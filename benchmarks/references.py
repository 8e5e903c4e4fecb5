"""The collections of genomes that are indexed. Paths are relative to the work folder."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import panel
from measure import Skipped
from mock_sources import MOCK_CREDIT
from sources import BROAD_CREDIT, OUTBREAK_CREDIT, PNEUMO_CREDIT, SPECIES_CREDIT


@dataclass(frozen=True)
class Collection:
    name: str
    title: str
    folder: Path = Path("panel")  # It holds taxonomy/ and the manifest.
    manifest: str = ""
    arguments: str = ""  # These give dawgma the genomes where there is no manifest.
    full_store: str = "packed"  # It is the store that build picks for the full index, or "" if that does not fit.
    advice: str = ""  # It says how to get the genomes, if they come from a clone.

    @property
    def taxonomy(self) -> Path:
        return self.folder / "taxonomy"

    @property
    def sources(self) -> str:
        """Return the arguments that give dawgma the genomes."""
        return self.arguments or f"--manifest {self.folder / self.manifest} --taxonomy {self.taxonomy}"

    def available(self) -> bool:
        return not self.advice or (self.folder / "done").exists()

    def require(self) -> None:
        if not self.available():
            raise Skipped(self.advice)

    def genomes(self) -> list[panel.Entry]:
        return panel.manifest(self.folder / self.manifest)

    def sequences(self) -> Iterator[tuple[int, str]]:
        """Yield each sequence after its taxid."""
        if self.manifest:
            return ((entry.taxid, seq) for entry in self.genomes() for _, seq in panel.records(entry.path))
        taxids = dict(line.split("\t") for line in (self.folder / "seqid2taxid.map").read_text().splitlines())
        return ((int(taxids[name]), seq) for name, seq in panel.records(self.folder / "refs.fa"))


SPECIES_ADVICE = f"it needs the species: name a clone with --species. {SPECIES_CREDIT}"
PNEUMO_ADVICE = f"it needs the pneumococci: name a clone with --pneumo. {PNEUMO_CREDIT}"
BROAD_ADVICE = f"it needs the broad set: name a folder of clones with --clones. {BROAD_CREDIT}"
MOCK_ADVICE = f"it needs the real sets: name a folder of clones with --clones. {MOCK_CREDIT}"
OUTBREAK_ADVICE = f"it needs the outbreak: name its FASTA with --outbreak. {OUTBREAK_CREDIT}"

PANEL = Collection("panel", "panel", manifest="refs.tsv")
RRNA = Collection(
    "rrna",
    "16S",
    Path("panel/rrna"),
    arguments="--per-record --seqid2taxid panel/rrna/seqid2taxid.map --taxonomy panel/rrna/taxonomy panel/rrna/refs.fa",
)
SPECIES = Collection("species", "87 species", Path("species"), "all.tsv", full_store="", advice=SPECIES_ADVICE)
KNOWN = Collection("known", "78 of the species", Path("species"), "known.tsv", full_store="", advice=SPECIES_ADVICE)
PNEUMO = Collection("pneumo", "pneumococci", Path("pneumo"), "refs.tsv", full_store="grammar", advice=PNEUMO_ADVICE)
BROAD = Collection("broad", "broad set", Path("broad"), "all.tsv", full_store="", advice=BROAD_ADVICE)
BROAD_KNOWN = replace(BROAD, name="broad_known", title="known species of the broad set", manifest="known.tsv")
MOCK_BACTERIA, MOCK_GENES, MOCK_VIRUSES = (
    Collection(f"mock_{kind}", "real sets", Path("mocks", kind), "refs.tsv", full_store="", advice=MOCK_ADVICE)
    for kind in ("bacteria", "genes", "viruses")
)
OUTBREAK = Collection("outbreak", "outbreak", Path("outbreak"), full_store="", advice=OUTBREAK_ADVICE)
VAST = Collection("vast", "vast set", Path("vast"), arguments="--manifest vast/all.tsv", full_store="")
GIANT = Collection("giant", "human-sized genome", arguments="giant.fa", full_store="")


def available(*collections: Collection) -> list[Collection]:
    return [collection for collection in collections if collection.available()]
