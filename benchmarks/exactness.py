"""Outputs compared with independent tools, with the input, and across shards."""

from collections.abc import Iterable, Iterator
from itertools import zip_longest
from pathlib import Path

import panel
from measure import Table, lines, output
from tools import DAWGMA, MATSTAT, MEMS, MS, READ_SETS, ROPEBWT_MEMS, read_set

TABLES = "--report scratch/report --abundance scratch/abundance"


def compare(table: Table, what: str, ours: Iterable[object], theirs: Iterable[object]) -> None:
    count = 0
    for count, (a, b) in enumerate(zip_longest(ours, theirs), 1):
        if a != b:
            raise SystemExit(f"{what}: item {count} is {a!s:.200}, but should be {b!s:.200}")
    if count == 0:
        raise SystemExit(f"{what}: nothing was compared")
    table.add(what, f"{count:,}")


def all_kinds(divisor: int) -> Path:
    """Return a file with that part of every set of reads."""
    reads = Path(f"scratch/all_kinds_{divisor}.fq")
    reads.write_bytes(b"".join(read_set(name, divisor).read_bytes() for name in READ_SETS))
    return reads


def without_n(reads: Path) -> Path:
    """Return a file of the reads that have only A, C, G and T: ropebwt3 lets N match N."""
    plain = Path("scratch/without_n.fq")
    with reads.open() as file, plain.open("w") as out:
        out.writelines("".join(record) for record in zip(*[file] * 4) if not record[1].strip("ACGT\n"))
    return plain


def positive_ms(reads: Path) -> Iterator[str]:
    """Yield our values as gt prints them."""
    rows = lines(MS.command("panel", reads))
    next(rows)
    for row in rows:
        yield from (f"{at} {value}" for at, value in enumerate(row.split("\t")[2].split(",")) if value != "0")


def digests(command: str) -> str:
    """Return the checksums of what a command prints and of the tables that it writes."""
    return output(
        f"rm -f scratch/report scratch/abundance; ({command}; cat scratch/report scratch/abundance || true) | md5sum"
    )


def sharded(count: int, reads: Path) -> Iterator[str]:
    """Yield the digests of ms, mems and classify over shards: in one process, then merged."""
    folder = Path(f"scratch/shards{count}")
    output(
        f"rm -rf {folder}; dawgma shard --manifest panel/refs.tsv --taxonomy panel/taxonomy --shards {count} --outdir {folder}"
    )
    shards = [manifest.with_suffix("") for manifest in sorted(folder.glob("*.tsv"))]
    for shard in shards:
        output(f"dawgma build --manifest {shard}.tsv --taxonomy panel/taxonomy -o {shard}.dawg")
    output(f"dawgma set -o {folder}/set {folder}/*.dawg")

    def scatter(query: str, extension: str) -> None:
        for shard in shards:
            output(f"dawgma {query} -x {shard}.dawg --set {folder}/set --partial {shard}.{extension} {reads}")

    scatter("classify", "matches")
    matches = "".join(f" --matches {shard}.matches" for shard in shards)
    for query, extra, tables in [("ms", "", ""), ("mems", "", ""), ("classify", matches, TABLES)]:
        yield digests(f"dawgma {query} {tables} {reads}" + "".join(f" -x {shard}.dawg" for shard in shards))
        scatter(query + extra, "part")
        yield digests(f"dawgma merge {tables} {folder}/*.part")


def exactness(_rounds: int) -> list[Table]:
    table = Table("Outputs found identical", ["comparison", "items"])
    reads = all_kinds(20)
    if MATSTAT.indexer.present():
        few = all_kinds(MATSTAT.divisor)
        values = (line for line in lines(MATSTAT.command("panel", few)) if not line.startswith("unit"))
        compare(table, "`ms` values and `gt matstat`'s", positive_ms(few), values)
    if ROPEBWT_MEMS.indexer.present():
        plain = without_n(reads)
        ours = lines(MEMS.command("panel", plain) + " | tail -n +2 | cut -f 1-4")
        compare(table, "`mems -l 31` rows and ropebwt3's", ours, lines(ROPEBWT_MEMS.command("panel", plain, 2)))

    DAWGMA.prepare("panel")
    index, grammar = DAWGMA.folder("panel") / "index.dawg", Path("scratch/grammar.dawg")
    output(f"dawgma build --manifest panel/refs.tsv --taxonomy panel/taxonomy --labels grammar -o {grammar}")
    for store, path in [("packed", index), ("grammar", grammar)]:
        output(f"dawgma extract -x {path} -o scratch/extracted.fa")
        genomes = (seq.upper() for genome in sorted(Path("panel/refs").iterdir()) for _, seq in panel.records(genome))
        extracted = (seq for _, seq in panel.records(Path("scratch/extracted.fa")))
        compare(table, f"sequences from `extract` ({store}) and the input", extracted, genomes)

    queries = ["ms", "mems", f"classify {TABLES}"]
    whole = [digests(f"dawgma {query} -x {index} {reads}") for query in queries]
    compare(
        table, "outputs of the two label stores", (digests(f"dawgma {q} -x {grammar} {reads}") for q in queries), whole
    )
    for count in (1, 2, 5):
        twice = [digest for digest in whole for _ in range(2)]
        compare(
            table,
            f"outputs of {count} shard(s), in one process and merged, and of one index",
            sharded(count, reads),
            twice,
        )
    return [table]
