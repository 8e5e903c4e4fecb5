"""Each command, format and Go query on a small input and on one ten times as large, beside what it should cost."""

import shutil
import subprocess
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from databases import Database
from feature_inputs import write_inputs
from measure import Cost, Table, cost
from references import PANEL

GROWTH = 10
REPEATED_BELOW = 0.8  # A command that takes more CPU seconds is run only once, which keeps the suite short.
OUT = "scratch/features"  # It is emptied before each run.


@dataclass(frozen=True)
class Standard:
    name: str
    command: str


def dawgma(name: str, arguments: str) -> Standard:
    return Standard(f"`{name}`", f"dawgma {name} -q -t 1 {arguments}")


def search(name: str, file: str = "reads.fq") -> Standard:
    return dawgma(name, f"-x $DB $IN/{file}")


CLASSIFY = "dawgma classify -q -t 1 -x $DB"
PLAIN, PROFILE, MS, MEMS = (search(name) for name in ("classify", "profile", "ms", "mems"))
# These tables need the model of the sample, so they are held to `profile`. That is slow, so they get few reads.
SAMPLE_TABLES = ("abundance", "presence", "cami", "mpa", "krona", "html")
FEW, FEW_PROFILE = (search(name, "few.fq") for name in ("classify", "profile"))
COUNT, LOCATE, PATTERN_MEMS = (search(name, "patterns.fa") for name in ("count", "locate", "mems"))
POSITIONS = Standard("`mems --positions`", f"{PATTERN_MEMS.command} --positions 100")
EXTRACT = dawgma("extract", "-x $IN/contigs.db")
INDEX = dawgma("index", f"-o {OUT}/db $IN/genomes")
RELATIVES = dawgma("index", f"-o {OUT}/db --per-record $IN/relatives/old.fa $IN/relatives/new.fa")
UPDATE = f"cp -rl $IN/relatives.db {OUT}/db; dawgma index -q -t 1 -o {OUT}/db"
SHARDS = Standard(
    "`classify` in both shards", "dawgma classify -q -t 1 --index=$IN/shards/shard_00{1,2}.dawg $IN/reads.fq"
)
ONE_SHARD = f"dawgma classify -q -t 1 -x $IN/shards/shard_001.dawg --set $IN/shards/all.set --partial {OUT}/p"


@dataclass(frozen=True)
class Feature:
    """A command, and the standard that it is held to. $IN is the folder of the inputs, and $DB the panel's database."""

    name: str
    command: str
    standard: Standard = PLAIN


def against(timed: Standard, standard: Standard = PLAIN) -> Feature:
    return Feature(timed.name, timed.command, standard)


def option(base: Standard, flag: str, value: str = "", standard: Standard | None = None) -> Feature:
    return Feature(f"{base.name} `{flag}`", f"{base.command} {flag} {value}", standard or base)


def tool(name: str, arguments: str) -> Standard:
    return Standard(f"`{name}`", f"{name} {arguments}")


def reading(file: str, decoder: str) -> Feature:
    piped = Standard(f"`{decoder}` and `classify`", f"{decoder} $IN/{file} | {CLASSIFY}")
    return Feature(f"reads as .{file.partition('.')[2]}", f"{CLASSIFY} $IN/{file}", piped)


def writing(form: str, encoder: str, file: str = "foreign.fq") -> Feature:
    plain = search("filter", file).command
    piped = Standard(f"`filter` and `{encoder}`", f"{plain} | {encoder} > {OUT}/out")
    return Feature(f"`filter` to .{form}", f"{plain} -o {OUT}/out.{form}", piped)


def from_go(query: str, standard: Standard, arguments: str = "$DB $IN/reads.fq") -> Feature:
    return Feature(f"`{query}` in Go", f"goapi {query} {arguments}", standard)


READS = [
    against(PLAIN),
    Feature("reads on a pipe", f"cat $IN/reads.fq | {CLASSIFY}"),
    Feature("reads as .fa", f"{CLASSIFY} $IN/reads.fa"),
    Feature("long reads", f"{CLASSIFY} $IN/long.fq"),
    Feature("poly-A reads", f"{CLASSIFY} $IN/poly_a.fq"),
    Feature("pairs in two files", f"{CLASSIFY} -1 $IN/pairs_1.fq -2 $IN/pairs_2.fq"),
    Feature("pairs in one file", f"{CLASSIFY} $IN/pairs.fq"),
    Feature("a sheet of 20 samples", f"{CLASSIFY} --samples $IN/samples.csv --outdir {OUT}/study"),
    reading("reads.fq.gz", "gzip -dc"),
    reading("reads.fq.bgz", "bgzip -dc"),
    reading("reads.fq.zst", "zstd -dc"),
    reading("reads.fq.lz4", "lz4 -dc"),
    reading("few.fq.xz", "xz -dc"),
    reading("few.fq.bz2", "bzip2 -dc"),
    reading("reads.bam", "samtools fastq"),
]
OUTPUTS = [
    *(option(PLAIN, f"--format {name}") for name in ("kraken", "themisto")),
    *(option(PLAIN, f"--{name}", f"{OUT}/out") for name in ("report", "summary")),
    *(option(FEW, f"--{name}", f"{OUT}/out", FEW_PROFILE) for name in SAMPLE_TABLES),
    option(PLAIN, "--classified-out", f"{OUT}/out.fq"),
    option(PLAIN, "--confidence", "0.1"),
    option(PLAIN, "--host", "$IN/relatives.db"),
    writing("fa", "seqkit fq2fa -j 1"),
    writing("fq.gz", "gzip", "few_foreign.fq"),
    writing("fq.bgz", "bgzip"),
    writing("fq.zst", "zstd"),
    writing("fq.lz4", "lz4"),
    writing("fq.xz", "xz", "few_foreign.fq"),
    writing("fq.bz2", "bzip2", "few_foreign.fq"),
    writing("bam", "samtools import -O bam -0 -"),
]
QUERIES = [
    *(against(command) for command in (PROFILE, search("filter"), MS, MEMS)),
    option(FEW_PROFILE, "--html", f"{OUT}/out"),
    option(FEW_PROFILE, "--bins", f"{OUT}/bins"),
    *(option(MS, f"--format {name}") for name in ("spumoni", "bedgraph", "summary")),
    *(against(command, PATTERN_MEMS) for command in (COUNT, LOCATE, POSITIONS, search("screen", "patterns.fa"))),
    against(LOCATE, POSITIONS),
    against(EXTRACT, tool("seqkit seq", "-j 1 $IN/contigs.fa")),
    against(dawgma("maws", "-x $IN/full.dawg"), dawgma("inspect", "$IN/full.dawg")),
]
INDEXES = [
    against(INDEX, Standard("`gzip` of the genomes", "gzip -c $IN/genomes.fa")),
    *(
        Feature(f"`index` of one .{form}", f"dawgma index -q -t 1 -o {OUT}/db {flags} $IN/genomes.{form}", INDEX)
        for form, flags in (("fa", "--per-record"), ("fa.gz", "--per-record"), ("gfa", ""))
    ),
    option(INDEX, "--filter-only"),
    Feature("`index --add` of a relative", f"{UPDATE} --add --per-record $IN/relatives/new.fa", RELATIVES),
    Feature("`index --remove` of a relative", f"{UPDATE} --remove r7", RELATIVES),
    against(dawgma("build", f"-o {OUT}/out.dawg $IN/genomes"), INDEX),
    against(dawgma("build --min-match auto", f"-o {OUT}/out.dawg $IN/genomes"), INDEX),
    against(dawgma("shard", f"--shards 2 --outdir {OUT}/shards $IN/genomes"), INDEX),
    against(dawgma("inspect", "$IN/full.dawg"), tool("md5sum", "$IN/full.dawg")),
    against(dawgma("set", "$IN/full.dawg"), tool("md5sum", "$IN/full.dawg")),
    Feature("`classify --partial`, first round", f"{ONE_SHARD} $IN/reads.fq", SHARDS),
    Feature(
        "`classify --partial`, second round", f"{ONE_SHARD} $IN/reads.fq --matches=$IN/shards/{{1,2}}.matches", SHARDS
    ),
    against(dawgma("merge", "$IN/shards/*.scores"), SHARDS),
]
TABLES = [
    against(dawgma("table", "$IN/reports/*"), tool("sort", "$IN/reports/*")),
    against(dawgma("table --format biom", "$IN/reports/*"), tool("sort", "$IN/reports/*")),
    Feature("`report` of a sample's rows", "dawgma report -q -t 1 $IN/reads.tsv $IN/reads.report"),
    Feature("`report` of a study", "dawgma report -q -t 1 $IN/study"),
    Feature("`report` of 1,000 reports", "dawgma report -q -t 1 $IN/reports", dawgma("table", "$IN/reports/*")),
]
GO = [
    *(from_go(query, standard) for query, standard in (("Classify", PLAIN), ("MS", MS), ("MEMs", MEMS))),
    from_go("Profile", FEW_PROFILE, "$DB $IN/few.fq"),
    *(from_go(query, standard, "$DB $IN/patterns.fa") for query, standard in (("Count", COUNT), ("Locate", LOCATE))),
    from_go("Extract", EXTRACT, "$IN/contigs.db -"),
]
FEATURES = [*READS, *OUTPUTS, *QUERIES, *INDEXES, *TABLES, *GO]


def compile_goapi() -> None:
    """Put it beside dawgma, compiled with the same profile."""
    build = ["go", "build", "-trimpath", "-pgo", "default.pgo", "-o", f"{Path('bin').resolve()}/", "./benchmarks/goapi"]
    subprocess.run(build, cwd=Path(__file__).resolve().parent.parent, check=True)


def features(rounds: int) -> list[Table]:
    header = ["feature", "CPU seconds", "over a tenth of the input", "peak MB", "standard", "over the standard"]
    table = Table("Each feature on one CPU", header)
    table.note = (
        "The inputs are 75 Mbp of short reads, 100,000 patterns, 7 Mbp of genomes, 200 relatives of 200 kbp, and 1,000"
        " reports. Reads are written from a fifth as many, and the slowest codecs and the tables of a sample get a 25th."
    )
    compile_goapi()
    database = Database(PANEL)
    database.warm()
    small, large = (write_inputs(database, divisor) for divisor in (GROWTH, 1))

    @cache
    def least_cost(command: str, folder: Path) -> Cost:
        runs: list[Cost] = []
        while not runs or len(runs) < rounds and runs[0].cpu_seconds < REPEATED_BELOW:
            shutil.rmtree(OUT, ignore_errors=True)
            Path(OUT).mkdir(parents=True)
            runs.append(cost(f"DB={database.path} IN={folder}; {command}", 1))
        return min(runs, key=lambda run: run.cpu_seconds)

    def over(spent: Cost, other: Cost) -> str:
        """GNU time counts in hundredths of a second."""
        return f"{spent.cpu_seconds / max(other.cpu_seconds, 0.01):.1f}"

    for feature in FEATURES:
        spent, standard = least_cost(feature.command, large), feature.standard
        is_installed = all(shutil.which(command.split()[0]) for command in standard.command.split("|"))
        ratio = over(spent, least_cost(standard.command, large)) if is_installed else ""
        growth = over(spent, least_cost(feature.command, small))
        table.add(feature.name, f"{spent.cpu_seconds:.2f}", growth, f"{spent.megabytes:.0f}", standard.name, ratio)
    return [table]
