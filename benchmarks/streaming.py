"""Start-up time, compressed input, long repeats and long streams."""

import random
import shutil
from itertools import product
from pathlib import Path

import panel
from measure import Table, cost, output, race
from tools import CLASSIFY, read_set


def streaming(rounds: int) -> list[Table]:
    header = ["case", "seconds, one CPU", "seconds, two", "peak MB"]
    table = Table("Streams (`classify`, panel, short_novel)", header)
    reads = read_set("short_novel")
    output(f"head -n 4 {reads} > scratch/one.fq; test -e scratch/reads.gz || gzip < {reads} > scratch/reads.gz")
    decode = "DAWGMA_READS={} infile.test -test.run '^$' -test.bench Decode -test.benchtime 1x"
    files = {"plain": str(reads), "gzip": "scratch/reads.gz"}
    if shutil.which("bgzip"):
        output(f"test -e scratch/reads.bgz || bgzip < {reads} > scratch/reads.bgz")
        files["BGZF"] = "scratch/reads.bgz"
    commands = {("one read", cpus): (CLASSIFY.command("panel", "scratch/one.fq", cpus), cpus) for cpus in (1, 2)}
    for (kind, file), cpus in product(files.items(), (1, 2)):
        commands[kind, cpus] = (CLASSIFY.command("panel", file, cpus), cpus)
        if kind != "plain":
            commands[f"{kind}, decoding alone", cpus] = (decode.format(file), cpus)
    results = race(commands, rounds)
    for case in dict.fromkeys(case for case, _ in commands):
        one, two = results[case, 1], results[case, 2]
        table.add(case, f"{one.seconds:.2f}", f"{two.seconds:.2f}", f"{two.megabytes:.0f}")
    for millions in (1, 10):
        result = cost(f"for i in $(seq {2 * millions}); do cat {reads}; done | " + CLASSIFY.command("panel", "-", 2), 2)
        table.add(f"{millions} million reads through a pipe", "", f"{result.seconds:.2f}", f"{result.megabytes:.0f}")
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
