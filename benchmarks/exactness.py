"""Outputs compared with independent tools, with the input, between kinds of index, and across shards."""

from collections.abc import Iterable, Iterator
from itertools import zip_longest
from pathlib import Path

import panel
from indexes import OurIndex, our_indexes
from measure import Failed, Table, lines, output
from references import PANEL
from samples import READ_SETS, fastq_records, part, read_set
from tools import MATSTAT, ROPEBWT_MEMS, installed, ours

TABLES = "--report scratch/report --abundance scratch/abundance"
QUERIES = ["ms", "mems", f"classify {TABLES}"]
FULL, PRUNED = OurIndex(PANEL, pruned=False), OurIndex(PANEL, pruned=True)
# Each number of shards needs builds of its own, so they hold only these of the panel's genomes.
SHARDED_GENOMES = ("hp_ELS37", "hp_G27", "hp_F32", "hp_Puno120", "sa_COL")
SHARD_COUNTS = (1, 2, 5)


def compare(table: Table, what: str, ours: Iterable[object], theirs: Iterable[object]) -> None:
    count = 0
    for count, (a, b) in enumerate(zip_longest(ours, theirs), 1):
        if a != b:
            raise Failed(f"{what}: item {count} is {a!s:.200}, but should be {b!s:.200}")
    if count == 0:
        raise Failed(f"{what}: nothing was compared")
    table.add(what, f"{count:,}")


def all_kinds(divisor: int) -> Path:
    """Return a file with that part of every set of reads."""
    reads = Path(f"scratch/all_kinds_{divisor}.fq")
    reads.write_bytes(b"".join(part(read_set(name), divisor).read_bytes() for name in READ_SETS))
    return reads


def without_n(reads: Path) -> Path:
    """Return a file of the reads that have only A, C, G and T: ropebwt3 lets N match N."""
    plain = reads.with_suffix(".plain.fq")
    plain.write_text("".join("".join(record) for record in fastq_records(reads) if not record[1].strip("ACGT\n")))
    return plain


def ms_values(index: OurIndex, reads: Path) -> Iterator[list[int]]:
    rows = lines(ours(index, "ms").command(reads, 2))
    next(rows)
    return (list(map(int, row.split("\t")[2].split(","))) for row in rows)


def against_peers(table: Table, reads: Path) -> None:
    for matstat in installed(PANEL, MATSTAT):
        few = all_kinds(1000)
        positive = (f"{at} {value}" for values in ms_values(FULL, few) for at, value in enumerate(values) if value)
        compare(table, "`ms` values and `gt matstat`'s", positive, matstat.printed(few, "grep -v ^unit"))
    for ropebwt in installed(PANEL, ROPEBWT_MEMS):
        plain = without_n(reads)
        rows = ours(FULL, "mems -l 31").printed(plain, "tail -n +2 | cut -f 1-4")
        compare(table, "`mems -l 31` rows and ropebwt3's", rows, ropebwt.printed(plain))


def against_input(table: Table) -> None:
    genomes = [seq.upper() for path in sorted(Path("panel/refs").iterdir()) for _, seq in panel.records(path)]
    for index in our_indexes(PANEL, both_stores=True):
        what = f"sequences from `extract` ({index.name.rstrip(' †')}) and the input"
        output(f"dawgma extract -x {index.path} --force -o scratch/extracted.fa")
        compare(table, what, (seq for _, seq in panel.records(Path("scratch/extracted.fa"))), genomes)


def pruned_against_full(table: Table, reads: Path) -> None:
    k = int(PRUNED.facts()["min_match"])
    FULL.prepare()
    patterns = Path("scratch/patterns.fa")
    plain = enumerate(fastq_records(without_n(reads)))
    prefixes = ((f"p{i}", record[1].strip()[: k + i % 50]) for i, record in plain)
    panel.write_fasta(patterns, ((name, prefix) for name, prefix in prefixes if len(prefix) >= k))
    for query, source in [(f"mems -l {k} --positions 3", reads), ("count", patterns), ("locate", patterns)]:
        pruned, full = (lines(f"dawgma {query} -x {index.path} {source}") for index in (PRUNED, FULL))
        compare(table, f"`{query}` rows, pruned and full", pruned, full)
    thresholded = ([value if value >= k else 0 for value in values] for values in ms_values(FULL, reads))
    compare(table, f"`ms` rows, pruned and full with values below {k} as 0", ms_values(PRUNED, reads), thresholded)


def digest(command: str) -> str:
    """Return the checksum of what a command prints and of the tables that it writes."""
    tables = "scratch/report scratch/abundance"
    return output(f": | tee {tables}; ({command}; cat {tables}) | cksum")


def digests(index: object, reads: Path) -> list[str]:
    return [digest(f"dawgma {query} -x {index} {reads}") for query in QUERIES]


def sharded(manifest: Path, flags: str, count: int, reads: Path) -> Iterator[str]:
    """Yield the digests of ms, mems and classify over shards: in one process, then merged."""
    folder = Path(f"scratch/shards{count}")
    flags += f" --taxonomy {PANEL.taxonomy}"
    output(f"rm -rf {folder}; dawgma shard --manifest {manifest} {flags} --shards {count} --outdir {folder}")
    shards = [path.with_suffix("") for path in sorted(folder.glob("*.tsv"))]
    if len(shards) != count:
        raise Failed(f"shard wrote {len(shards)} manifests in place of {count}")
    for shard in shards:
        output(f"dawgma build --manifest {shard}.tsv {flags} -o {shard}.dawg")
    output(f"dawgma set -o {folder}/set {folder}/*.dawg")

    def scatter(query: str, extension: str) -> None:
        for shard in shards:
            output(f"dawgma {query} -x {shard}.dawg --set {folder}/set --partial {shard}.{extension} {reads}")

    scatter("classify", "matches")
    matches = "".join(f" --matches {shard}.matches" for shard in shards)
    for query, extra, tables in [("ms", "", ""), ("mems", "", ""), ("classify", matches, TABLES)]:
        yield digest(f"dawgma {query} {tables} {reads}" + "".join(f" -x {shard}.dawg" for shard in shards))
        scatter(query + extra, "part")
        yield digest(f"dawgma merge {tables} {folder}/*.part")


def exactness(_rounds: int) -> list[Table]:
    table = Table("Outputs found identical", ["comparison", "items"])
    reads = all_kinds(100)
    against_peers(table, reads)
    against_input(table)
    pruned_against_full(table, reads)
    for usual in (PRUNED, FULL):
        other = OurIndex(PANEL, usual.pruned, other_store=True)
        other.prepare()
        what = f"`ms`, `mems` and `classify` with the two label stores, {usual.kind}"
        compare(table, what, digests(other.path, reads), digests(usual.path, reads))
    return [table]


def shards(_rounds: int) -> list[Table]:
    table = Table("Outputs of shards found identical to those of one index", ["shards", "outputs"])
    table.note = (
        f"The references are {len(SHARDED_GENOMES)} of the panel's genomes. The outputs are those of `ms`, `mems` and"
        " `classify` with its tables, each from one process and merged from a job for each shard."
    )
    reads, manifest = all_kinds(100), Path("scratch/sharded.tsv")
    rows = (
        f"../{entry.path}\t{entry.name}\t{entry.taxid}\n" for entry in PANEL.genomes() if entry.name in SHARDED_GENOMES
    )
    manifest.write_text("path\tname\ttaxid\n" + "".join(rows))
    for kind, flags in {"pruned": "--min-match auto", "full": ""}.items():
        output(f"dawgma build --manifest {manifest} --taxonomy {PANEL.taxonomy} {flags} -o scratch/whole.dawg")
        twice = [checksum for checksum in digests("scratch/whole.dawg", reads) for _ in range(2)]
        for count in SHARD_COUNTS:
            compare(table, f"{count}, {kind}", sharded(manifest, flags, count, reads), twice)
    return [table]
