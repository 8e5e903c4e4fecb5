"""What a database costs to build and to change."""

import random
import shlex
from pathlib import Path

import panel
from databases import BROAD_DATABASE, BUILD_MEMORY, Database, remove
from indexes import PeerIndex, inspect
from measure import Cost, Failed, Table, cost, output
from references import BROAD, Collection
from samples import FOLDER
from tools import KRAKEN

HEADER = ["references", "tool", "`--max-memory`", "seconds", "CPU seconds", "peak MB", "MB on disk"]
HEADER += ["Mbp", "K", "parts", "router bytes a base"]
CHANGED_GENOMES = 4


def cost_cells(spent: Cost) -> list[str]:
    return [f"{spent.seconds:.1f}", f"{spent.cpu_seconds:.1f}", f"{spent.megabytes:.0f}"]


def build_table(title: str, *databases: Database) -> Table:
    table = Table(title, HEADER)
    for database in databases:
        spent, bases = database.prepare(), database.number("bases")
        on_disk = sum(path.stat().st_size for path in database.path.rglob("*") if path.is_file())
        sizes = f"{on_disk / 1e6:.1f}", f"{bases / 1e6:.0f}"
        plan = database.number("min_match"), database.number("parts"), f"{database.number('router_bytes') / bases:.3f}"
        table.add(database.collection.title, "dawgma", database.max_memory, *cost_cells(spent), *sizes, *plan)
    return table


def subset(name: str, entries: list[panel.Entry]) -> Collection:
    """Return some genomes of the broad set as a collection."""
    manifest = FOLDER / f"{name}.tsv"
    with panel.whole_file(manifest) as file:
        file.write("path\tname\ttaxid\n")
        file.writelines(f"../{entry.path}\t{entry.name}\t{entry.taxid}\n" for entry in entries)
    return Collection(name, name, arguments=f"--manifest {manifest} --taxonomy {BROAD.taxonomy}")


def changes() -> Table:
    """Add some genomes to a copy of the database of all the others, and then remove them."""
    header = ["change", "genomes after it", "seconds", "CPU seconds", "peak MB", "share of a build's time"]
    table = Table(f"Changing the database of the {BROAD.title}: two CPUs, `--max-memory {BUILD_MEMORY}`", header)
    table.note = "The genomes are chosen at random. The build is that of the whole set, and each step is run once."
    genomes = BROAD.genomes()
    chosen = random.Random(1).sample(genomes, CHANGED_GENOMES)
    others = [entry for entry in genomes if entry not in chosen]
    before, copy = Database(subset("broad_others", others), BUILD_MEMORY), Path("scratch/changed")
    before.prepare()
    remove(copy)
    # The copy is flushed first, so that writing it is no part of a change's time.
    output(f"cp -r {before.path} {copy}; sync -f {copy}")
    steps = [
        ("adding", f"--add {subset('broad_added', chosen).sources}", len(genomes)),
        ("removing", " ".join(f"--remove {shlex.quote(entry.name)}" for entry in chosen), len(others)),
    ]
    for step, flags, expected in steps:
        spent = cost(f"dawgma index -o {copy} --max-memory {BUILD_MEMORY} {flags}", 2)
        found = int(inspect(copy)["genomes"])
        if found != expected:
            raise Failed(f"{step} {len(chosen)} genomes left {found} in {copy}, not {expected}")
        share = spent.seconds / BROAD_DATABASE.prepare().seconds
        table.add(f"{step} {len(chosen)} genomes", found, *cost_cells(spent), f"{share:.3f}")
    remove(copy)
    return table


def database_build(_rounds: int) -> list[Table]:
    table = build_table("Building a database on two CPUs", BROAD_DATABASE)
    if KRAKEN.present():
        theirs = PeerIndex(KRAKEN, BROAD)
        cells = [f"{KRAKEN.name} {KRAKEN.version()}", "", *cost_cells(theirs.prepare()), f"{theirs.megabytes():.0f}"]
        table.add(BROAD.title, *cells, *[""] * (len(HEADER) - len(cells) - 1))
    return [table, changes()]
