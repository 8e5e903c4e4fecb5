"""Start-up time, a second thread, compressed input, long streams and long repeats."""

import random
import shutil
from itertools import product
from pathlib import Path

import panel
from indexes import OurIndex
from measure import Table, cost, output, race
from references import PANEL
from samples import FOLDER, one_read, read_set
from tools import KRAKEN_CLASSIFY, installed, ours


def compressed(reads: Path, program: str, suffix: str) -> Path:
    path = FOLDER / (reads.name + suffix)
    if not path.exists():
        output(f"{program} < {reads} > {path}.partial; mv {path}.partial {path}")
    return path


def streaming(rounds: int) -> list[Table]:
    header = ["case", "seconds, one CPU", "seconds, two", "peak MB"]
    table = Table("Streams (`classify`, the panel's pruned index, short_novel)", header)
    table.note = "Kraken 2 and the pipes are run once."
    query, reads = ours(OurIndex(PANEL, pruned=True)), read_set("short_novel")
    files = {"one read": one_read(), "plain": reads, "gzip": compressed(reads, "gzip", ".gz")}
    if shutil.which("bgzip"):
        files["BGZF"] = compressed(reads, "bgzip", ".bgz")
    commands = {(case, cpus): (query.command(files[case], cpus), cpus) for case, cpus in product(files, (1, 2))}
    peers = {
        (f"{peer.name}, plain", cpus): (peer.command(reads, cpus), cpus)
        for peer, cpus in product(installed(PANEL, KRAKEN_CLASSIFY), (1, 2))
    }
    results = race(commands | peers, rounds, once=peers)
    for case in dict.fromkeys(case for case, _ in results):
        one, two = results[case, 1], results[case, 2]
        table.add(case, f"{one.seconds:.2f}", f"{two.seconds:.2f}", f"{two.megabytes:.0f}")
    for millions in (1, 5):
        result = cost(f"for i in $(seq {2 * millions}); do cat {reads}; done | " + query.command("-", 2), 2)
        table.add(f"{millions} million reads through a pipe", "", f"{result.seconds:.2f}", f"{result.megabytes:.0f}")
    return [table]


def repeats(rounds: int) -> list[Table]:
    """Search a read that is one repeat, in a reference with a copy a tenth as long."""
    lengths, kinds = (250_000, 1_000_000), {"pruned": "--min-match 21", "full": ""}
    cases = list(product(kinds, lengths))
    header = ["repeat", "command", *(f"{kind}: {length // 1000:,} kbp read" for kind, length in cases)]
    table = Table("Nanoseconds a base in long repeats, with start-up", header)
    satellite = "".join(random.Random(1).choices("ACGT", k=171))
    for name, unit in {"homopolymer": "A", "7 bp tandem": "GATTACA", "171 bp tandem": satellite}.items():
        for kind, length in cases:
            repeat = (unit * (length // len(unit) + 1))[:length]
            panel.write_fasta(Path(f"scratch/repeat{length}.fa"), [("read", repeat)])
            panel.write_fasta(Path("scratch/copy.fa"), [("copy", f"CG{repeat[: length // 10]}GC")])
            output(f"dawgma build {kinds[kind]} -o scratch/{kind}{length}.dawg scratch/copy.fa")
        for query in ("ms", "mems", "classify"):
            commands = {
                (kind, n): (f"dawgma {query} -t 1 -x scratch/{kind}{n}.dawg scratch/repeat{n}.fa", 1)
                for kind, n in cases
            }
            table.add(
                name, query, *(f"{spent.seconds * 1e9 / n:.0f}" for (_, n), spent in race(commands, rounds).items())
            )
    return [table]
