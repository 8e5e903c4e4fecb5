"""The profile that guides the Go compiler."""

import gzip
from pathlib import Path

from databases import BROAD_DATABASE, Database, remove
from indexes import our_indexes
from measure import output
from references import BROAD, OUTBREAK, PANEL, PNEUMO, RRNA
from relatives import outbreak_database
from samples import KINDS, READ_SETS, read_set, repeated
from tools import ours, routed

TABLES = "--abundance scratch/abundance.tsv --presence scratch/presence.tsv"


def write_profile(path: Path) -> None:
    commands = []
    for index in our_indexes(PANEL):
        commands += [ours(index).command(repeated(read_set(name), 3)) for name in READ_SETS]
        names = ("short_known", "short_novel", "long_novel", "short_foreign")
        commands += [ours(index, "ms").command(read_set(name)) for name in names]
    commands.append(routed(Database(RRNA)).command(read_set("short_rrna")))
    commands.append(routed(Database(PANEL)).command(repeated(Path("panel/reads/real_bee.fq.gz"), 5)))
    commands.append("dawgma build -o /dev/null panel/refs/ec_*.fa panel/refs/hp_*.fa")
    commands.append(f"dawgma build --min-match auto -o /dev/null {PANEL.sources}")
    if PNEUMO.available():
        for kind in KINDS:
            commands += [
                routed(Database(PNEUMO)).plus(flags).command(PNEUMO.folder / f"{kind}.fq") for flags in ("", TABLES)
            ]
    if OUTBREAK.available():
        relatives = outbreak_database("refs", OUTBREAK.title, "1G")
        commands.append(routed(relatives).command(OUTBREAK.folder / "short.fq"))
    database = Path("scratch/profiled")
    remove(database)
    commands.append(f"dawgma index -o {database} {PANEL.sources}")
    if BROAD.available():
        commands += [routed(BROAD_DATABASE).command(BROAD.folder / f"{kind}.fq") for kind in KINDS * 3]
        commands.append(routed(BROAD_DATABASE).plus(TABLES).command(BROAD.folder / "short.fq"))
    for i, command in enumerate(commands):
        output(f"{command} --cpuprofile scratch/{i}.prof > /dev/null")
    output(f"go tool pprof -proto {' '.join(f'scratch/{i}.prof' for i in range(len(commands)))} > scratch/merged.pgo")
    # The profile names the binary's folder. A name of the same length keeps the encoding whole.
    folder = bytes(Path("bin").resolve())
    merged = gzip.decompress(Path("scratch/merged.pgo").read_bytes())
    path.write_bytes(gzip.compress(merged.replace(folder, b"." * len(folder)), mtime=0))
