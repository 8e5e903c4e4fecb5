"""Each command and format on a small input and on one ten times as large, beside what it should cost."""

import shutil
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import panel
from databases import Database
from measure import Table, output, race
from references import PANEL
from samples import fastq_records, part, read_set

PATTERNS, REPORTS, GROWTH = 100_000, 1_000, 10
CLASSIFY = "dawgma classify -q -t 1 -x $DB"
PLAIN = f"{CLASSIFY} $IN/reads.fq"
MEMS = "dawgma mems -q -t 1 -x $DB $IN/patterns.fa"
FILTER = "dawgma filter -q -t 1 -x $DB $IN/foreign.fq"


@dataclass(frozen=True)
class Feature:
    """A command, and the standard that it is held to. $IN is the folder of the inputs, and $DB the panel's database."""

    name: str
    command: str
    standard_name: str = "`classify`"
    standard: str = PLAIN


def reading(form: str, standard: str = "") -> Feature:
    command = f"{CLASSIFY} $IN/reads.{form}"
    if not standard:
        return Feature(f"reads as .{form}", command)
    piped = f"{standard} $IN/reads.{form} | {CLASSIFY}"
    return Feature(f"reads as .{form}", command, f"`{standard}` and `classify`", piped)


def writing(form: str, standard: str) -> Feature:
    piped = f"{FILTER} | {standard}"
    return Feature(
        f"`filter` to .{form}", f"{FILTER} --force -o scratch/out.{form}", f"`filter` and `{standard}`", piped
    )


FEATURES = [
    *(Feature(f"`--format {name}`", f"{PLAIN} --format {name}") for name in ("kraken", "themisto")),
    *(Feature(f"`--{name}`", f"{PLAIN} --force --{name} scratch/out") for name in ("report", "summary", "mpa", "html")),
    Feature("`--classified-out`", f"{PLAIN} --force --classified-out scratch/out.fq"),
    Feature("reads on a pipe", f"cat $IN/reads.fq | {CLASSIFY}"),
    Feature("poly-A reads", f"{CLASSIFY} $IN/poly_a.fq"),
    *(reading("fa"), reading("fq.gz", "gzip -dc"), reading("fq.zst", "zstd -dc"), reading("bam", "samtools fastq")),
    *(writing("fq.gz", "gzip"), writing("fq.zst", "zstd"), writing("bam", "samtools import -O bam -0 -")),
    *(
        Feature(f"`{name}`", f"dawgma {name} -q -t 1 -x $DB $IN/reads.fq")
        for name in ("profile", "filter", "ms", "mems")
    ),
    *(
        Feature(f"`{name}`", f"dawgma {name} -q -t 1 -x $DB $IN/patterns.fa", "`mems`", MEMS)
        for name in ("count", "locate", "screen")
    ),
    Feature("`extract`", "dawgma extract -q -x $IN/db", "`seqkit seq`", "seqkit seq -j 1 $IN/contigs.fa"),
    Feature("`table`", "dawgma table -q $IN/reports/*", "`sort`", "sort $IN/reports/*"),
]


def write_inputs(database: Database, divisor: int) -> Path:
    """Return a folder with that part of each input."""
    folder = Path("samples", f"features_{divisor}")
    reads = part(read_set("short_known"), divisor)
    if (folder / "contigs.fa").exists():
        return folder
    (folder / "reports").mkdir(parents=True, exist_ok=True)
    shutil.copy(reads, folder / "reads.fq")
    shutil.copy(part(read_set("short_foreign"), divisor), folder / "foreign.fq")
    records = [(name[1:].split()[0], seq.rstrip()) for name, seq, _, _ in fastq_records(reads)]
    panel.write_fasta(folder / "reads.fa", records)
    panel.write_fasta(folder / "patterns.fa", ((name, seq[:40]) for name, seq in islice(records, PATTERNS // divisor)))
    with panel.whole_file(folder / "poly_a.fq") as file:
        file.writelines(f"@{name}\n{'A' * len(seq)}\n+\n{'I' * len(seq)}\n" for name, seq in records)
    for form in ("fq.gz", "fq.zst", "bam"):
        kept = f"--force --unclassified-out {folder}/reads.{form}"
        output(f"dawgma classify -q -x {database.path} -l 1000 -o /dev/null {kept} {reads}")
    report = output(f"dawgma classify -q -x {database.path} -o /dev/null --report - {reads}")
    for i in range(REPORTS // divisor):
        (folder / "reports" / f"{i}.report").write_text(report + "\n")
    panel.write_fasta(folder / "contigs.fa", islice(records, PATTERNS // divisor))
    return folder


def features(rounds: int) -> list[Table]:
    header = ["feature", "seconds", "over a tenth of the input", "peak MB", "standard", "over the standard"]
    table = Table("Each feature on one CPU, with 75 Mbp of short reads or 100,000 patterns", header)
    database = Database(PANEL)
    database.warm()
    small, large = (write_inputs(database, divisor) for divisor in (GROWTH, 1))
    for folder in (small, large):
        output(f"dawgma index -q --force -o {folder}/db {folder}/contigs.fa")
    for feature in FEATURES:
        programs = [command.split()[0] for command in feature.standard.split("|")]
        runs = {"small": (small, feature.command), "large": (large, feature.command)}
        if all(shutil.which(program) for program in programs):
            runs["standard"] = (large, feature.standard)
        costs = race({key: (f"DB={database.path} IN={at}; {line}", 1) for key, (at, line) in runs.items()}, rounds)
        spent = costs["large"]
        over = {key: f"{spent.seconds / other.seconds:.1f}" for key, other in costs.items()}
        cells = f"{spent.seconds:.2f}", over["small"], f"{spent.megabytes:.0f}"
        table.add(feature.name, *cells, feature.standard_name, over.get("standard", ""))
    return [table]
