"""Databases of thousands of relatives: a real outbreak, its recombinants, and a species split over parts."""

import random
from pathlib import Path

import panel
from database_build import build_table
from databases import Database, remove
from measure import Table, output, race
from references import OUTBREAK, PNEUMO, Collection
from samples import KINDS, fastq_records, one_read
from tools import RELEASED, routed

LEFT_OUT, FEW, RECOMBINANTS = 20, 2000, 100_000
READ_BASES = 75_000_000
SPLIT_MEMORY = "300M"
ROWS = "--max-genomes 20"


def write_outbreak(out: Path, fasta: Path, seed: int) -> None:
    """Write all but a few of the genomes in a random order, the first of those, and reads of the few."""
    if (out / "done").exists():
        return
    out.mkdir(exist_ok=True)
    rng, genomes = random.Random(seed), list(panel.records(fasta))
    rng.shuffle(genomes)
    held = dict([genome for genome in genomes if set(genome[1]) <= set("ACGT")][:LEFT_OUT])
    kept = [genome for genome in genomes if genome[0] not in held]
    for name, records in (("refs", kept), ("few", kept[:FEW]), ("held", list(held.items()))):
        panel.write_fasta(out / f"{name}.fa", records)
    reads = panel.simulate("short", out / "held.fa", READ_BASES, seed)
    rng.shuffle(reads)
    with panel.whole_file(out / "short.fq") as file:
        file.writelines(f"@r{i}\n{seq}\n+\n{quality}\n" for i, (seq, quality) in enumerate(reads))
    panel.write_fasta(out / "recombined.fa", ((f"r{i}", recombine(rng, kept)) for i in range(RECOMBINANTS)))
    (out / "done").touch()


def recombine(rng: random.Random, genomes: list[tuple[str, str]]) -> str:
    """Return the start of one genome and the end of another, joined at 31 bases that both have."""
    while True:
        (_, first), (_, second) = rng.sample(genomes, 2)
        at = rng.randrange(len(first) - 31)
        joint = first[at : at + 31]
        if "N" not in joint and joint in second:
            return first[:at] + second[second.index(joint) :]


def outbreak_database(name: str, title: str, memory: str) -> Database:
    arguments = f"--per-record {OUTBREAK.folder / name}.fa"
    return Database(Collection(f"outbreak_{name}", title, arguments=arguments), memory)


def speed_table(title: str, commands: dict[str, str], reads: Path, rounds: int) -> Table:
    """Time commands that lack their reads."""
    table = Table(title, ["search", "seconds", "of those to start", "µs a read after that", "peak MB"])
    runs = {(name, r): (f"{command} {r}", 1) for name, command in commands.items() for r in (reads, one_read())}
    costs, count = race(runs, rounds), sum(1 for _ in fastq_records(reads))
    for name in commands:
        whole, start = costs[name, reads], costs[name, one_read()]
        each = (whole.seconds - start.seconds) * 1e6 / count
        table.add(name, f"{whole.seconds:.2f}", f"{start.seconds:.2f}", f"{each:.1f}", f"{whole.megabytes:.0f}")
    return table


def outbreak(rounds: int) -> list[Table]:
    OUTBREAK.require()
    few = outbreak_database("few", f"{FEW:,} of the outbreak", "1G")
    databases = [few, outbreak_database("refs", "the outbreak", "1G")]
    databases.append(outbreak_database("recombined", f"{RECOMBINANTS:,} recombinants", "4G"))
    built = build_table("Building databases of an outbreak on two CPUs", *databases)
    commands = {database.collection.title: routed(database).plus(ROWS).command("") for database in databases}
    if RELEASED.present():
        theirs = Path("scratch/released")
        remove(theirs)
        output(f"dawgma-released index -o {theirs} {few.collection.sources}")
        commands[f"{few.collection.title}, {RELEASED.name}"] = f"dawgma-released classify -x {theirs} -t 1 {ROWS}"
    title = f"Short reads of the outbreak on one thread, with `{ROWS}`"
    return [built, speed_table(title, commands, OUTBREAK.folder / "short.fq", rounds)]


def split(rounds: int) -> list[Table]:
    """Compare the pneumococci in one part, and built in too little memory for that."""
    databases = Database(PNEUMO), Database(PNEUMO, SPLIT_MEMORY)
    tables = [build_table("Building the pneumococci on two CPUs", *databases)]
    commands = {f"parts: {database.number('parts')}": routed(database).command("") for database in databases}
    for kind in KINDS:
        title = f"The pneumococci's {kind} reads on one thread"
        tables.append(speed_table(title, commands, PNEUMO.folder / f"{kind}.fq", rounds))
    return tables
