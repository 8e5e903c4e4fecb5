"""The inputs of the suite in features.py, at any fraction of their full size."""

import random
import shutil
from itertools import islice
from pathlib import Path

import panel
from databases import Database, remove
from indexes import program_digest
from measure import output
from references import PANEL
from samples import fastq_records, part, read_set

PATTERNS, REPORTS, SAMPLES, RELATIVES, RELATIVE_BASES = 100_000, 1_000, 20, 200, 200_000
FEW = 25  # The slow features get one read in so many.
GENOME_PART = 10  # The builds get one part in so many of each genome of the panel.


def write_inputs(database: Database, divisor: int) -> Path:
    """Return a folder with that part of each input. It is kept until the program changes."""
    folder = Path("samples", f"features_{divisor}")
    done = folder / "done"
    if not done.exists() or done.read_text() != program_digest():
        remove(folder)
        for name in ("reports", "genomes", "relatives", "samples"):
            (folder / name).mkdir(parents=True)
        write_reads(folder, divisor)
        write_genomes(folder, divisor)
        write_relatives(folder / "relatives", RELATIVE_BASES // divisor)
        output(f"DB={database.path} IN={folder}\n{DERIVED}")
        for i in range(REPORTS // divisor):
            shutil.copy(folder / "reads.report", folder / "reports" / f"{i}.report")
        done.write_text(program_digest())
    return folder


def write_reads(folder: Path, divisor: int) -> None:
    reads = part(read_set("short_known"), divisor)
    shutil.copy(reads, folder / "reads.fq")
    shutil.copy(part(read_set("short_known"), divisor * FEW), folder / "few.fq")
    shutil.copy(part(read_set("long_known"), divisor), folder / "long.fq")
    shutil.copy(part(read_set("short_foreign"), divisor * 5), folder / "foreign.fq")
    shutil.copy(part(read_set("short_foreign"), divisor * FEW), folder / "few_foreign.fq")
    records = [(name[1:].split()[0], seq.rstrip()) for name, seq, _, _ in fastq_records(reads)]
    panel.write_fasta(folder / "reads.fa", records)
    panel.write_fasta(folder / "patterns.fa", ((name, seq[:40]) for name, seq in records[: PATTERNS // divisor]))
    panel.write_fasta(folder / "contigs.fa", records[: PATTERNS // divisor])
    write_fastq(folder / "poly_a.fq", [(name, "A" * len(seq)) for name, seq in records])
    mates = [(f"pair{i // 2}/{1 + i % 2}", seq) for i, (_, seq) in enumerate(records[: len(records) // 2 * 2])]
    write_fastq(folder / "pairs.fq", mates)
    for mate in (1, 2):
        write_fastq(folder / f"pairs_{mate}.fq", mates[mate - 1 :: 2])
    for i in range(SAMPLES):
        write_fastq(folder / "samples" / f"{i}.fq", records[i::SAMPLES])
    rows = (f"s{i},{(folder / 'samples').resolve()}/{i}.fq\n" for i in range(SAMPLES))
    (folder / "samples.csv").write_text("sample,fastq_1\n" + "".join(rows))


def write_fastq(path: Path, records: list[tuple[str, str]]) -> None:
    with panel.whole_file(path) as file:
        file.writelines(f"@{name}\n{seq}\n+\n{'I' * len(seq)}\n" for name, seq in records)


def write_genomes(folder: Path, divisor: int) -> None:
    """Write the start of each genome of the panel: as a file, as a record of one file, and as a path of a graph."""
    genomes = []
    for entry in PANEL.genomes():
        whole = "".join(seq for _, seq in panel.records(entry.path))
        genomes.append((entry.name, whole[: len(whole) // GENOME_PART // divisor]))
        panel.write_fasta(folder / "genomes" / f"{entry.name}.fa", genomes[-1:])
    panel.write_fasta(folder / "genomes.fa", genomes)
    segments = (f"S\t{i}\t{seq}\n" for i, (_, seq) in enumerate(genomes, 1))
    paths = (f"P\t{name}\t{i}+\t*\n" for i, (name, _) in enumerate(genomes, 1))
    (folder / "genomes.gfa").write_text("".join(["H\tVN:Z:1.0\n", *segments, *paths]))


def write_relatives(folder: Path, bases: int) -> None:
    """Write genomes that each differ from an earlier one in a base in 5,000. The last is kept apart, to be added."""
    rng = random.Random(1)
    genomes = [rng.choices("ACGT", k=bases)]
    while len(genomes) <= RELATIVES:
        genomes.append(rng.choice(genomes).copy())
        for at in rng.sample(range(bases), bases // 5000):
            genomes[-1][at] = rng.choice("ACGT")
    records = ((f"r{i}", "".join(genome)) for i, genome in enumerate(genomes))
    panel.write_fasta(folder / "old.fa", islice(records, RELATIVES))
    panel.write_fasta(folder / "new.fa", records)


# This script makes the inputs that are themselves outputs of dawgma. No read has a match of 1,000 bases.
DERIVED = """
convert() { dawgma classify -q -x $DB -l 1000 -o /dev/null --unclassified-out $IN/$1.$2 $IN/$1.fq; }
for form in fq.gz fq.bgz fq.zst fq.lz4 bam; do convert reads $form; done
for form in fq.xz fq.bz2; do convert few $form; done
dawgma classify -q -x $DB $IN/reads.fq -o $IN/reads.tsv --report $IN/reads.report
dawgma classify -q -x $DB --samples $IN/samples.csv --outdir $IN/study --report report.txt --abundance abundance.tsv
gzip -1 -k $IN/genomes.fa
dawgma index -q -o $IN/contigs.db $IN/contigs.fa
dawgma index -q -o $IN/relatives.db --per-record $IN/relatives/old.fa
dawgma build -q -o $IN/full.dawg $IN/genomes
dawgma shard -q --shards 2 --min-match auto --outdir $IN/shards $IN/genomes
for shard in $IN/shards/*.tsv; do dawgma build -q --manifest $shard -o ${shard%.tsv}.dawg; done
dawgma set -q -o $IN/shards/all.set $IN/shards/*.dawg
partial() { dawgma classify -q -x $IN/shards/shard_00$1.dawg --set $IN/shards/all.set $IN/reads.fq "${@:2}"; }
for i in 1 2; do partial $i --partial $IN/shards/$i.matches; done
for i in 1 2; do partial $i --partial $IN/shards/$i.scores --matches=$IN/shards/{1,2}.matches; done
"""
