"""What limits a run on many CPUs: the stages that only one can work on, with gzip in and out."""

import re
from pathlib import Path

import panel
from building import write_giant
from databases import BROAD_DATABASE
from host import HOST
from measure import Failed, Table, lines, output, race
from references import BROAD
from samples import FOLDER, fastq_records, read_set
from streaming import compressed

WORKERS = 16
COPIES = 4  # The reads are repeated, so that the profile has enough samples.
# Each stage has the function at the root of its goroutine, and the number of those that share its work.
STAGES = {
    "reading a gzip file": ("inflate.startLookahead.func1", 2),
    "joining its chunks": ("infile.startReadAhead.func1", 2),
    "splitting and pairing": ("pool.feed[", 1),
    "writing in order": ("pool.drain[", 1),
}
MAIN = "(*App).RunContext"  # It writes in order, and starts and ends the run.


def gzip_pairs(reads: Path) -> list[Path]:
    """Return files of mates, of which the second is the first from its other end."""
    paths = [FOLDER / f"{reads.parent.name}_{reads.stem}_mate{mate}.fq" for mate in (1, 2)]
    if not paths[1].exists():
        complement = str.maketrans("ACGT", "TGCA")
        with panel.whole_file(paths[0]) as firsts, panel.whole_file(paths[1]) as seconds:
            for _ in range(COPIES):
                for name, seq, plus, quality in fastq_records(reads):
                    firsts.write(name + seq + plus + quality)
                    seconds.write(f"{name}{seq.rstrip()[::-1].translate(complement)}\n{plus}{quality}")
    return [compressed(path, "gzip", ".gz") for path in paths]


def stage_seconds(command: str) -> tuple[float, dict[str, float]]:
    """Return the CPU seconds of a whole run, and of each serial stage."""
    output(f"{command} -t {WORKERS} --cpuprofile scratch/serial.prof")
    report = list(lines("go tool pprof -top -cum -unit=s -nodefraction=0 -nodecount=100000 scratch/serial.prof"))
    total = re.search(r"of ([\d.]+)s total", "\n".join(report))
    if total is None:
        raise Failed("the profile has no total")
    rows = [fields for line in report if len(fields := line.split(maxsplit=5)) == 6 and fields[1].endswith("%")]

    def under(function: str) -> float:
        return max((float(row[3].rstrip("s")) for row in rows if function in row[5]), default=0.0)

    seconds = {stage: under(function) / goroutines for stage, (function, goroutines) in STAGES.items()}
    if 0 in (seconds["joining its chunks"], seconds["splitting and pairing"]):
        raise Failed(f"the profile lacks a function of {STAGES}")
    seconds["starting and ending"] = under(MAIN) - seconds["writing in order"]
    return float(total[1]), seconds


def serial(rounds: int) -> list[Table]:
    BROAD.require()
    write_giant()
    runs = {
        f"classify, {BROAD.title}": ("classify", BROAD_DATABASE, BROAD.folder / "short.fq", "scratch/calls.tsv.gz"),
        "filter, human and *Plasmodium*": ("filter", HOST, read_set("short_foreign"), "'scratch/kept#.fq.gz'"),
    }
    header = ["run", "CPU seconds", *STAGES, "starting and ending", "whole over the busiest"]
    stages = Table(f"CPU seconds of the serial stages, with gzip pairs in, gzip out and {WORKERS} threads", header)
    threads = Table("Seconds for gzip pairs in and gzip out", ["run", "one CPU", "two", "share"])
    for name, (verb, database, reads, out) in runs.items():
        first, second = gzip_pairs(reads)
        database.prepare()
        database.warm()
        command = f"dawgma {verb} -q -x {database.path} -1 {first} -2 {second} --force -o {out}"
        total, seconds = stage_seconds(command)
        stages.add(
            name, f"{total:.2f}", *(f"{s:.2f}" for s in seconds.values()), f"{total / max(seconds.values()):.1f}"
        )
        one, two = race({cpus: (f"{command} -t {cpus}", cpus) for cpus in (1, 2)}, rounds).values()
        threads.add(name, f"{one.seconds:.2f}", f"{two.seconds:.2f}", f"{two.seconds / one.seconds:.2f}")
    return [stages, threads]
