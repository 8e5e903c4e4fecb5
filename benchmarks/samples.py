"""The sets of reads, their parts, and samples whose members are known.

A part or a sample is written to samples/ when first asked for, and then kept.
"""

import random
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import islice
from pathlib import Path

import panel
from panel import Entry, manifest

KINDS = ("short", "long")
READ_SETS = [f"{kind}_{group}" for kind in KINDS for group in ("known", "novel", "foreign")]
NANOPORE = Path("panel/reads/real_nanopore.fq.gz")
KNOWN_MEMBERS = 24
FOLDER = Path("samples")


def read_set(name: str) -> Path:
    return Path(f"panel/reads/{name}.fq")


def fastq_records(path: Path) -> Iterator[tuple[str, ...]]:
    with path.open() as file:
        yield from zip(*[file] * 4)


@cache
def bases(fastq: Path) -> int:
    return sum(len(record[1]) - 1 for record in fastq_records(fastq))


def part(whole: Path, divisor: int) -> Path:
    """Return a file with that part of a set of reads, and at least one read."""
    if divisor == 1:
        return whole
    path = FOLDER / f"{whole.parent.name}_{whole.stem}_{divisor}.fq"
    if not path.exists():
        with panel.whole_file(path) as file:
            file.writelines("".join(record) for record in islice(fastq_records(whole), 0, None, divisor))
    return path


def repeated(whole: Path, times: int) -> Path:
    """Return a file with a set of reads so many times over, in which a tool's start counts for less."""
    path = FOLDER / f"{whole.parent.name}_{times}x_{whole.name}"
    if not path.exists():
        with panel.whole_file(path) as file:
            file.buffer.writelines([whole.read_bytes()] * times)
    return path


def cut(whole: Path, length: int) -> Path:
    """Return a file with the first bases of each read."""
    path = FOLDER / f"{whole.parent.name}_{whole.stem}_{length}bp.fq"
    if not path.exists():
        with panel.whole_file(path) as file:
            for name, seq, _, quality in fastq_records(whole):
                file.write(f"{name}{seq.rstrip()[:length]}\n+\n{quality.rstrip()[:length]}\n")
    return path


def one_read() -> Path:
    """Return a file of one short read, on which a run is all start-up."""
    return part(read_set("short_known"), 10**9)


def write_sample(
    path: Path, kind: str, members: Iterable[tuple[Path, int, float]], rng: random.Random, seed: int
) -> None:
    """Write shuffled reads of each member: its FASTA, the taxid for its reads' names, and its depth."""
    reads = []
    for fasta, taxid, depth in members:
        bases = depth * sum(len(seq) for _, seq in panel.records(fasta))
        for i, (seq, quality) in enumerate(panel.simulate(kind, fasta, bases, seed)):
            reads.append(f"@{taxid}|{fasta.stem}|{i}\n{seq}\n+\n{quality}\n")
    rng.shuffle(reads)
    with panel.whole_file(path) as file:
        file.writelines(reads)


def left_out() -> list[Entry]:
    """Return the genomes of the species that known.tsv lacks."""
    known = manifest(Path("species/known.tsv"))
    return [entry for entry in manifest(Path("species/all.tsv")) if entry not in known]


def community(seed: int) -> tuple[dict[str, Path], set[int]]:
    """Return the community's reads by kind, and the taxids of its species that known.tsv has.

    It holds 24 known genomes at depths from 0.02 to 2, and each genome that was left out at 2.
    """
    rng = random.Random(seed)
    known, held = manifest(Path("species/known.tsv")), left_out()
    parents = panel.Taxonomy(Path("species/taxonomy")).parents
    genera = {parents[parents[entry.taxid]] for entry in held}
    chosen = rng.sample([entry for entry in known if parents[parents[entry.taxid]] not in genera], KNOWN_MEMBERS)
    depths = {entry: 0.02 * 100 ** (i / (KNOWN_MEMBERS - 1)) for i, entry in enumerate(chosen)}
    depths |= dict.fromkeys(held, 2.0)
    members = [(entry.path, parents[entry.taxid], depth) for entry, depth in depths.items()]
    indexed = {parents[entry.taxid] for entry in known}

    paths = {kind: FOLDER / f"community{seed}_{kind}.fq" for kind in KINDS}
    truth = FOLDER / f"community{seed}.tsv"
    if not truth.exists():
        for kind, path in paths.items():
            write_sample(path, kind, members, rng, seed)
        with panel.whole_file(truth) as file:
            file.write("genome\tspecies_taxid\tdepth\tspecies_indexed\n")
            for fasta, species, depth in members:
                file.write(f"{fasta.stem}\t{species}\t{depth:.4f}\t{'yes' if species in indexed else 'no'}\n")
    return paths, indexed & {species for _, species, _ in members}


def alone(fasta: Path, species: int, kind: str) -> Path:
    """Return reads of one genome at a depth of 2."""
    path = FOLDER / f"alone_{fasta.stem}_{kind}.fq"
    if not path.exists():
        write_sample(path, kind, [(fasta, species, 2.0)], random.Random(1), 1)
    return path
