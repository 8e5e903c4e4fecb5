"""How each tool is built and run. Paths are relative to the work folder."""

import json
import shutil
from dataclasses import asdict, dataclass
from pathlib import Path

import panel
from measure import Cost, cost

# Every peer gets the same sequences: one upper-case FASTA with taxids in its names.
COLLECTIONS = {"panel": "panel/taxonomy", "rrna": "panel/rrna/taxonomy"}


@dataclass(frozen=True)
class Indexer:
    name: str
    program: str
    version: str  # a command that prints it
    build: str  # with {fasta}, {map}, {taxonomy} and {dir}
    files: tuple[str, ...]  # the patterns of the files that a query needs

    def present(self) -> bool:
        return shutil.which(self.program) is not None

    def folder(self, collection: str) -> Path:
        return Path("indexes", collection, self.program)

    def prepare(self, collection: str) -> Cost:
        """Build the index on two CPUs unless it is there, and return what that cost."""
        folder = self.folder(collection)
        record = folder / "cost.json"
        if not record.exists():
            shutil.rmtree(folder, ignore_errors=True)
            folder.mkdir(parents=True)
            fasta, taxids = write_input(collection)
            command = self.build.format(fasta=fasta, map=taxids, taxonomy=COLLECTIONS[collection], dir=folder)
            if self is DAWGMA:
                command += DAWGMA_SOURCES[collection]
            record.write_text(json.dumps(asdict(cost(command, 2))))
        return Cost(**json.loads(record.read_text()))


@dataclass(frozen=True)
class Query:
    name: str
    indexer: Indexer
    template: str  # with {dir}, {reads} and {threads}
    divisor: int = 1  # a slow tool is timed on this part of each set, once, on one thread

    def command(self, collection: str, reads: object, threads: int = 1) -> str:
        self.indexer.prepare(collection)
        return self.template.format(dir=self.indexer.folder(collection), reads=reads, threads=threads)


def write_input(collection: str) -> tuple[Path, Path]:
    fasta, taxids = Path("indexes", collection, "input.fa"), Path("indexes", collection, "input.map")
    if taxids.exists():
        return fasta, taxids
    if collection == "panel":
        rows = [line.split("\t") for line in Path("panel/refs.tsv").read_text().splitlines()[1:]]
        entries = [(taxid, seq) for path, _, taxid in rows for _, seq in panel.records(Path("panel", path))]
    else:
        genera = dict(line.split("\t") for line in Path("panel/rrna/seqid2taxid.map").read_text().splitlines())
        entries = [(genera[name], seq) for name, seq in panel.records(Path("panel/rrna/refs.fa"))]
    named = [(f"s{i}|kraken:taxid|{taxid}", seq.upper()) for i, (taxid, seq) in enumerate(entries)]
    panel.write_fasta(fasta, named)
    taxids.write_text("".join(f"{name}\t{name.split('|')[2]}\n" for name, _ in named))
    return fasta, taxids


DAWGMA_SOURCES = {
    "panel": "--manifest panel/refs.tsv",
    "rrna": "--per-record --seqid2taxid panel/rrna/seqid2taxid.map panel/rrna/refs.fa",
}
DAWGMA = Indexer(
    "dawgma", "dawgma", "dawgma --version", "dawgma build -o {dir}/index.dawg --taxonomy {taxonomy} ", ("*.dawg",)
)
KRAKEN = Indexer(
    "Kraken 2",
    "kraken2",
    "kraken2 --version",
    "cp -r {taxonomy} {dir}/taxonomy; chmod -R u+w {dir};"
    "kraken2-build --db {dir} --no-masking --add-to-library {fasta};"
    "kraken2-build --db {dir} --no-masking --build --threads 2",
    ("*.k2d",),
)
CENTRIFUGER = Indexer(
    "Centrifuger",
    "centrifuger",
    "centrifuger -v",
    "centrifuger-build -t 2 -r {fasta} --conversion-table {map} --taxonomy-tree {taxonomy}/nodes.dmp"
    " --name-table {taxonomy}/names.dmp -o {dir}/index",
    ("*.cfr",),
)
MOVI = Indexer("Movi", "movi", "", "movi build -i $PWD/{dir} -f $PWD/{fasta}", ("index.movi",))
ROPEBWT = Indexer(
    "ropebwt3", "ropebwt3", "ropebwt3 version", "ropebwt3 build -t2 -d -o {dir}/index.fmd {fasta}", ("*.fmd",)
)
SPUMONI = Indexer(
    "SPUMONI", "spumoni", "", "spumoni build -r $PWD/{fasta} -o $PWD/{dir}/index -M -n", ("*.thrbv.ms", "*.slp")
)
GENOMETOOLS = Indexer(
    "GenomeTools",
    "gt",
    "gt --version",
    "(cat {fasta}; gt convertseq -r {fasta}) > {dir}/both.fa;"
    "gt suffixerator -dna -db {dir}/both.fa -indexname {dir}/index -tis -suf -des -ssp -sds",
    ("index.*",),
)
INDEXERS = [DAWGMA, KRAKEN, CENTRIFUGER, MOVI, ROPEBWT, SPUMONI, GENOMETOOLS]

CLASSIFY = Query("dawgma classify", DAWGMA, "dawgma classify -x {dir}/index.dawg -t {threads} {reads}")
MS = Query("dawgma ms", DAWGMA, "dawgma ms -x {dir}/index.dawg -t {threads} {reads}")
MEMS = Query("dawgma mems -l 31", DAWGMA, "dawgma mems -l 31 -x {dir}/index.dawg -t {threads} {reads}")
KRAKEN_CLASSIFY = Query("Kraken 2", KRAKEN, "kraken2 --db {dir} --threads {threads} {reads}")
CENTRIFUGER_CLASSIFY = Query("Centrifuger", CENTRIFUGER, "centrifuger -t {threads} -x {dir}/index -u {reads}", 20)
MOVI_LENGTHS = Query("Movi (approximate)", MOVI, "movi query --pml -i {dir} -r {reads} -t {threads} --stdout")
ROPEBWT_MEMS = Query("ropebwt3 mem -l31", ROPEBWT, "ropebwt3 mem -t{threads} -l31 {dir}/index.fmd {reads}", 20)
SPUMONI_MS = Query(
    "SPUMONI",
    SPUMONI,
    "awk 'NR%4==1 {{print \">\" substr($1,2)}} NR%4==2' {reads} > {dir}/reads.fa;"
    "spumoni run -r $PWD/{dir}/index -p $PWD/{dir}/reads.fa -M -n -t {threads}",
    100,
)
MATSTAT = Query("gt matstat", GENOMETOOLS, "gt matstat -esa {dir}/index -query {reads} -min 1 -output querypos", 200)

# Each of our commands, and the peers that do its job.
CONTESTS = {
    CLASSIFY: [KRAKEN_CLASSIFY, CENTRIFUGER_CLASSIFY],
    MS: [MOVI_LENGTHS, SPUMONI_MS, MATSTAT],
    MEMS: [ROPEBWT_MEMS],
}
READ_SETS = [f"{kind}_{group}" for kind in ("short", "long") for group in ("known", "novel", "foreign")]


def read_set(name: str, divisor: int = 1) -> Path:
    """Return a set of reads, or a file with that part of it."""
    whole = Path(f"panel/reads/{name}.fq")
    if divisor == 1:
        return whole
    part = Path(f"scratch/{name}_{divisor}.fq")
    if not part.exists():
        with whole.open() as file:
            kept = sum(1 for _ in file) // 4 // divisor * 4
        with whole.open() as file, part.open("w") as out:
            out.writelines(line for _, line in zip(range(kept), file))
    return part


def bases(fastq: Path) -> int:
    with fastq.open() as file:
        return sum(len(line) - 1 for number, line in enumerate(file) if number % 4 == 1)
