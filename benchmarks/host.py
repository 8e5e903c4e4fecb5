"""Host removal with a human-sized genome, a smaller one and a plastid as the hosts, beside Deacon."""

import gzip
import math
import random
import tempfile
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from pathlib import Path

import panel
from building import write_giant
from database_build import cost_cells
from databases import Database
from indexes import PeerIndex
from measure import Failed, Table, lines, race
from references import GIANT, RRNA, Collection
from samples import FOLDER, KINDS, NANOPORE, bases, read_set
from sources import FOREIGN
from speed import start_up, times
from tools import DEACON, DEACON_DEPLETE, Query, installed

HOST = Database(GIANT, "4G", filter_only=True)
FILTER = Query("dawgma filter", HOST, "dawgma filter -x {index} -t {threads} {reads}")
PLASTID = Collection("plastid", "plastid of *Arabidopsis thaliana*", arguments="plastid.fa", full_store="")
PLASTID_RECORD = "python-biopython-doc/usr/share/doc/python-biopython-doc/Tests/GenBank/NC_000932.gb.gz"
PLASTID_16S = slice(101_011, 102_502)
AMPLICON = slice(330, 790)
HUMAN, PLASMODIUM = (name for name, _, _, _ in FOREIGN)
HUMAN_DNA, BACTERIAL_DNA = Path(f"panel/foreign/{HUMAN}.fa"), Path("panel/refs/ec_MG1655.fa")
SMALL = Collection("human", "the human DNA alone", arguments=str(HUMAN_DNA), full_store="")
BEE = Path("panel/reads/real_bee.fq.gz")
TIMED_SETS = [f"{kind}_{group}" for group in ("foreign", "known") for kind in KINDS]
MADE_READS, NOISY_LENGTH = 10_000, 500
ERROR_RATES = (0.10, 0.15)
ERROR_MIX = {"substitution": 40, "insertion": 25, "deletion": 35}  # These are the panel's long reads' shares.
ACCURATE = 0.002
INSERT = 35
# The second is made up, and stands for those that dawgma does not know.
ADAPTERS = {
    "TruSeq": "AGATCGGAAGAGCACACGTCTGAACTCCAGTCACATCACGATCTCGTATGCCGTCTTCTGCTTGAAAAAAAAAA",
    "unknown": "".join(random.Random(1).choices("ACGT", k=70)),
}
CHIMERAS, CHIMERA_LENGTH, HUMAN_STRETCH = 500, 30_000, 500
CHIMERA_ERROR_RATES = (0.02, 0.05)

# Each file has its rows, and a row has the genome that it counts, or None for the whole file.
Sets = dict[Path, dict[str, str | None]]


def with_errors(seq: str, rate: float, rng: random.Random) -> str:
    """Return the sequence with that chance of an error at each base."""
    copied = list(seq)
    for i, base in enumerate(seq):
        if rng.random() < rate:
            [error] = rng.choices(list(ERROR_MIX), list(ERROR_MIX.values()))
            if error == "substitution":
                copied[i] = rng.choice("ACGT".replace(base, ""))
            else:
                copied[i] = base + rng.choice("ACGT") if error == "insertion" else ""
    return "".join(copied)


@cache
def genome(fasta: Path) -> str:
    return "N".join(seq for _, seq in panel.records(fasta)).upper()


def piece(fasta: Path, length: int, rng: random.Random) -> str:
    """Return bases from anywhere in a genome, with no N."""
    seq = genome(fasta)
    while True:
        start = rng.randrange(len(seq) - length)
        if "N" not in (found := seq[start : start + length]):
            return found


def made_reads(name: str, count: int, rate: float, draw: Callable[[random.Random], str], length: int = 0) -> Path:
    """Return reads of either strand of what is drawn, cut to a length if one is given.

    Their only errors are those added here, and their qualities state the rate.
    """
    path = FOLDER / f"host_{name}.fq"
    if not path.exists():
        rng = random.Random(1)
        quality = chr(33 + round(-10 * math.log10(rate)))
        with panel.whole_file(path) as file:
            for i in range(count):
                seq = draw(rng)
                strand = seq[::-1].translate(str.maketrans("ACGT", "TGCA")) if i % 2 else seq
                read = with_errors(strand, rate, rng)[: length or None]
                file.write(f"@0|{name}|{i}\n{read}\n+\n{quality * len(read)}\n")
    return path


def noisy_human(rate: float) -> Path:
    span = 2 * NOISY_LENGTH  # Deletions never leave less than a read of this.
    name = f"noisy{rate * 100:.0f}"
    return made_reads(name, MADE_READS, rate, lambda rng: piece(HUMAN_DNA, span, rng), NOISY_LENGTH)


def ancient(fasta: Path) -> Path:
    """Return trimmed fragments with a median of 45 bases, and at least 30."""

    def draw(rng: random.Random) -> str:
        return piece(fasta, max(30, int(rng.lognormvariate(3.8, 0.3))), rng)

    return made_reads(f"ancient_{fasta.stem}", MADE_READS, 0.01, draw)


def with_adapter(fasta: Path, adapter: str) -> Path:
    """Return reads of 150 bases that run through an insert and the adapter into a poly-G tail."""

    def draw(rng: random.Random) -> str:
        return (piece(fasta, INSERT, rng) + ADAPTERS[adapter]).ljust(150, "G")

    return made_reads(f"{adapter}_{fasta.stem}", MADE_READS, ACCURATE, draw)


def chimeras(rate: float) -> Path:
    """Return long bacterial reads, each with a human stretch somewhere in it."""

    def draw(rng: random.Random) -> str:
        around = piece(BACTERIAL_DNA, CHIMERA_LENGTH - HUMAN_STRETCH, rng)
        at = rng.randrange(len(around) + 1)
        return around[:at] + piece(HUMAN_DNA, HUMAN_STRETCH, rng) + around[at:]

    return made_reads(f"chimeras{rate * 100:.0f}", CHIMERAS, rate, draw)


def plastid_sets() -> Sets:
    """Write the plastid's genome, and return reads of it and of each of the panel's 16S genes."""
    fasta = Path(PLASTID.arguments)
    if not fasta.exists():
        with tempfile.TemporaryDirectory() as folder:
            panel.unpack_packages(Path(folder), [PLASTID_RECORD])
            with gzip.open(Path(folder, PLASTID_RECORD), "rt") as file:
                seq = "".join(filter(str.isalpha, file.read().partition("\nORIGIN")[2]))
        panel.write_fasta(fasta, [("NC_000932", seq.upper())])
    genes = [seq for _, seq in RRNA.sequences()]
    whole, amplified = iter(genes), iter(genes)
    own = genome(fasta)[PLASTID_16S]
    return {
        made_reads("plastid_16s", 1_000, ACCURATE, lambda _: own): {"the plastid's 16S gene": None},
        made_reads("16s", len(genes), ACCURATE, lambda _: next(whole)): {"prokaryotes' 16S genes, whole": None},
        made_reads("16s_part", len(genes), ACCURATE, lambda _: next(amplified)[AMPLICON]): {
            "the same, 460 bases around V3 and V4": None
        },
    }


def human_sets() -> Sets:
    sets: Sets = {}
    for kind in KINDS:
        sets[read_set(f"{kind}_foreign")] = {f"human, {kind}": HUMAN, f"*Plasmodium*, {kind}": PLASMODIUM}
        sets[read_set(f"{kind}_known")] = {f"bacteria, {kind}": None}
    for rate in ERROR_RATES:
        sets[noisy_human(rate)] = {f"human, {NOISY_LENGTH} bases with {rate:.0%} errors": None}
    for origin, fasta in (("human", HUMAN_DNA), ("*E. coli*", BACTERIAL_DNA)):
        sets[ancient(fasta)] = {f"{origin}, ancient": None}
        for adapter in ADAPTERS:
            sets[with_adapter(fasta, adapter)] = {f"{origin}, {INSERT} bases and {adapter} adapter": None}
    for rate in CHIMERA_ERROR_RATES:
        sets[chimeras(rate)] = {f"{HUMAN_STRETCH} human bases in {CHIMERA_LENGTH:,}, with {rate:.0%} errors": None}
    sets[NANOPORE] = {"*E. coli*, real nanopore": None}
    sets[BEE] = {"bee sample, real": None}
    return sets


def origins(command: str) -> Counter[str]:
    """Count the FASTQ records that a command prints, by the genome in their names. Real reads name none."""
    return Counter(lines(f"{command} | awk 'NR % 4 == 1 {{split($1, fields, \"|\"); print fields[2]}}'"))


def host_filter(collection: Collection) -> Database:
    """Return a host's filter. Each has a human's K, as it stands for part of a large genome."""
    if collection is GIANT:
        return HOST
    return replace(HOST, collection=replace(collection, arguments=f"--min-match 25 {collection.arguments}"))


def removers(collection: Collection) -> list[Query]:
    return [replace(FILTER, index=host_filter(collection)), *installed(collection, DEACON_DEPLETE)]


def build_costs(queries: list[Query]) -> Table:
    header = ["tool", "seconds", "CPU seconds", "peak MB", "MB on disk"]
    table = Table(f"Building a host's filter on two CPUs: {GIANT.title}", header)
    name = f"dawgma index, `--filter-only --max-memory {HOST.max_memory}`"
    table.add(name, *cost_cells(HOST.prepare()), f"{HOST.number('bytes') / 1e6:.0f}")
    for index in (query.index for query in queries if isinstance(query.index, PeerIndex)):
        table.add(f"{DEACON.name} {DEACON.version()}", *cost_cells(index.prepare()), f"{index.megabytes():.0f}")
    return table


def removed_shares(collection: Collection, note: str, sets: Sets) -> Table:
    queries = removers(collection)
    header = ["reads", "count", *(f"{query.name}: {cell}" for query in queries for cell in ("removed", "share"))]
    table = Table(f"Reads removed as the host's: {collection.title}", header)
    table.note = note
    for reads, rows in sets.items():
        given = origins(f"gzip -dcf {reads}")
        removals = [given - origins(query.command(reads, 2)) for query in queries]
        for row, origin in rows.items():
            count, *removed = (counts[origin] if origin else counts.total() for counts in (given, *removals))
            if count == 0:
                raise Failed(f"{reads} has no reads for the row {row}")
            table.add(row, f"{count:,}", *(cell for n in removed for cell in (f"{n:,}", f"{n / count:.3%}")))
    return table


def speeds(queries: list[Query], rounds: int) -> Table:
    header = ["reads", "tool", "seconds", "seconds to start", "Mbp a second", "peak MB"]
    peers = queries[1:]
    header += [f"times {peer.name}'s speed" for peer in peers]
    table = Table(f"Host removal on one thread: {GIANT.title}", header)
    table.note = "The kept reads go to /dev/null. Seconds and speeds include the start, which is the time for one read."
    starts = {query: start_up(query) for query in queries}
    for name in TIMED_SETS:
        reads = read_set(name)
        costs = race({query: (f"{query.command(reads)} > /dev/null", 1) for query in queries}, rounds)
        for query, spent in costs.items():
            seconds = f"{spent.seconds:.2f}", f"{starts[query]:.2f}"
            rate = f"{bases(reads) / 1e6 / spent.seconds:.3g}"
            ratios = (times(costs[peer].seconds / spent.seconds) for peer in peers)
            table.add(name, query.name, *seconds, rate, f"{spent.megabytes:.0f}", *ratios)
    return table


def host(rounds: int) -> list[Table]:
    write_giant()
    queries = removers(GIANT)
    human = "The host holds the human DNA that the human reads come from, and recodings of it."
    small = f"The filter has every K-mer, and takes {host_filter(SMALL).number('bytes') / 1e6:.0f} MB."
    plastid = "The host is NCBI's record NC_000932, from Debian's python-biopython-doc."
    return [
        build_costs(queries),
        removed_shares(GIANT, human, human_sets()),
        removed_shares(SMALL, small, human_sets()),
        removed_shares(PLASTID, plastid, plastid_sets()),
        speeds(queries, rounds),
    ]
