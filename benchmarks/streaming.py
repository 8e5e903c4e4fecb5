"""Start-up time, compressed input, long repeats and long streams."""

import random
import shutil
from pathlib import Path

import panel
from measure import Table, cost, output, race
from tools import CLASSIFY, read_set


def streaming(rounds: int) -> list[Table]:
    table = Table("Streams (`classify`, panel, short_novel)", ["case", "CPUs", "seconds", "peak MB"])
    reads = read_set("short_novel")
    output(f"head -n 4 {reads} > scratch/one.fq; test -e scratch/reads.gz || gzip < {reads} > scratch/reads.gz")
    # A one-base index finds nothing, so these runs only decode and split.
    Path("scratch/tiny.fa").write_text(">tiny\nA\n")
    decode = "dawgma count --ref scratch/tiny.fa -t {} {}"
    commands = {
        "one read": (CLASSIFY.command("panel", "scratch/one.fq"), 1),
        "plain": (CLASSIFY.command("panel", reads, 2), 2),
        "gzip, decoding alone": (decode.format(2, "scratch/reads.gz"), 2),
        "gzip": (CLASSIFY.command("panel", "scratch/reads.gz", 2), 2),
    }
    if shutil.which("bgzip"):
        output(f"test -e scratch/reads.bgz || bgzip < {reads} > scratch/reads.bgz")
        commands["BGZF"] = (CLASSIFY.command("panel", "scratch/reads.bgz", 2), 2)
    for case, result in race(commands, rounds).items():
        table.add(case, commands[case][1], f"{result.seconds:.2f}", f"{result.megabytes:.0f}")
    for millions in (1, 10):
        result = cost(f"for i in $(seq {2 * millions}); do cat {reads}; done | " + CLASSIFY.command("panel", "-", 2), 2)
        table.add(f"{millions} million reads through a pipe", 2, f"{result.seconds:.2f}", f"{result.megabytes:.0f}")
    return [table]


def repeats(rounds: int) -> list[Table]:
    """A read of a repeat, against a reference with a copy a tenth as long."""
    lengths = [1_000_000, 4_000_000]
    table = Table(
        "Nanoseconds a base in long repeats", ["repeat", "command", *(f"{n // 10**6} Mbp read" for n in lengths)]
    )
    satellite = "".join(random.Random(1).choices("ACGT", k=171))
    for name, unit in {"homopolymer": "A", "7 bp tandem": "GATTACA", "171 bp tandem": satellite}.items():
        for length in lengths:
            repeat = (unit * (length // len(unit) + 1))[:length]
            panel.write_fasta(Path(f"scratch/repeat{length}.fa"), [("read", repeat)])
            panel.write_fasta(Path("scratch/copy.fa"), [("copy", f"CG{repeat[: length // 10]}GC")])
            output(f"dawgma build -o scratch/repeat{length}.dawg scratch/copy.fa")
        for query in ("ms", "mems", "classify"):
            commands = {n: (f"dawgma {query} -t 1 -x scratch/repeat{n}.dawg scratch/repeat{n}.fa", 1) for n in lengths}
            table.add(name, query, *(f"{result.seconds * 1e9 / n:.0f}" for n, result in race(commands, rounds).items()))
    return [table]
