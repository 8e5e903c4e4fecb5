"""The profile that guides the Go compiler."""

import gzip
from pathlib import Path

from measure import output
from tools import CLASSIFY, MS, READ_SETS, read_set


def write_profile(path: Path) -> None:
    commands = [CLASSIFY.command("panel", " ".join([str(read_set(name))] * 3)) for name in READ_SETS]
    commands += [MS.command("panel", read_set(name)) for name in ("short_known", "short_novel", "long_novel")]
    commands.append(CLASSIFY.command("rrna", read_set("short_rrna")))
    commands.append("dawgma build -o /dev/null panel/refs/ec_*.fa panel/refs/hp_*.fa")
    for i, command in enumerate(commands):
        output(f"{command} --cpuprofile scratch/{i}.prof > /dev/null")
    output(f"go tool pprof -proto {' '.join(f'scratch/{i}.prof' for i in range(len(commands)))} > scratch/merged.pgo")
    # The profile names the binary's folder. A name of the same length keeps the encoding whole.
    folder = bytes(Path("bin").resolve())
    merged = gzip.decompress(Path("scratch/merged.pgo").read_bytes())
    path.write_bytes(gzip.compress(merged.replace(folder, b"." * len(folder)), mtime=0))
