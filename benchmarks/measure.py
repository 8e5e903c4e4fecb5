"""Timing of whole processes, and the tables that hold the results."""

import csv
import os
import statistics
import subprocess
import tempfile
import time
from collections.abc import Container, Hashable, Iterable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import TypeVar

Key = TypeVar("Key", bound=Hashable)
SHELL = ["bash", "-e", "-o", "pipefail", "-c"]


class Failed(Exception):
    """A command failed, or its output was wrong."""


class Skipped(Exception):
    """A suite lacks the data or the program that it needs."""


@dataclass
class Cost:
    seconds: float
    cpu_seconds: float
    megabytes: float  # the peak resident memory of the largest process
    cpus: int  # the CPUs that it was allowed


@dataclass
class Table:
    title: str
    header: list[str]
    rows: list[list[str]] = field(default_factory=list)
    note: str = ""

    def add(self, *cells: object) -> None:
        self.rows.append([str(cell) for cell in cells])
        print(self.title, *cells, sep=" | ", flush=True)

    def markdown(self) -> str:
        lines = [self.header, ["---"] * len(self.header), *self.rows]
        body = "".join(f"| {' | '.join(line)} |\n" for line in lines)
        return f"### {self.title}\n\n{body}" + (f"\n{self.note}\n" if self.note else "")


def attempt(command: str, cpus: int, first_cpu: int = 0) -> tuple[Cost, str | None]:
    """Run a shell command on that many CPUs, so that no helper thread gets one free.

    Return its cost, and the end of its messages if it failed. GNU time reports the memory,
    because Linux starts a direct child's peak at this interpreter's own.
    """
    usable = sorted(os.sched_getaffinity(0), reverse=True)
    allowed = ",".join(str(usable[i % len(usable)]) for i in range(first_cpu, first_cpu + cpus))
    with tempfile.NamedTemporaryFile("r") as usage:
        watched = ["time", "-q", "-f", "%U %S %M", "-o", usage.name, "taskset", "-c", allowed, *SHELL, command]
        started = time.perf_counter()
        process = subprocess.run(watched, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, check=False)
        seconds = time.perf_counter() - started
        user, system, kibibytes = map(float, usage.read().split())
    failure = process.stderr.decode(errors="replace")[-2000:].strip() if process.returncode else None
    return Cost(seconds, user + system, kibibytes * 1024 / 1e6, cpus), failure


def cost(command: str, cpus: int, first_cpu: int = 0) -> Cost:
    """Return the cost of a shell command that must succeed."""
    spent, failure = attempt(command, cpus, first_cpu)
    if failure is not None:
        raise Failed(f"{command}\n{failure}")
    return spent


def side_by_side(first: str, second: str) -> list[Cost]:
    """Run two commands at once, each on a CPU of its own."""
    with ThreadPoolExecutor(2) as pool:
        return list(pool.map(cost, (first, second), (1, 1), (0, 1)))


def race(commands: Mapping[Key, tuple[str, int]], rounds: int, once: Container[Key] = ()) -> dict[Key, Cost]:
    """Run the commands in turn, so that all meet the same noise, and return their medians.

    Those in `once` take part in the last round only.
    """
    runs: dict[Key, list[Cost]] = {key: [] for key in commands}
    for remaining in reversed(range(rounds)):
        for key, (command, cpus) in commands.items():
            if remaining == 0 or key not in once:
                runs[key].append(cost(command, cpus))
    return {
        key: Cost(
            statistics.median(run.seconds for run in costs),
            statistics.median(run.cpu_seconds for run in costs),
            max(run.megabytes for run in costs),
            costs[0].cpus,
        )
        for key, costs in runs.items()
    }


def lines(command: str) -> Iterator[str]:
    """Yield the output of a shell command that must succeed."""
    with tempfile.TemporaryFile("w+", errors="replace") as log:
        with subprocess.Popen([*SHELL, command], stdout=subprocess.PIPE, stderr=log, text=True) as process:
            assert process.stdout is not None
            for line in process.stdout:
                yield line.rstrip("\n")
        if process.returncode != 0:
            log.seek(0)
            raise Failed(f"{command}\n{log.read()[-2000:].strip()}")


def output(command: str) -> str:
    return "\n".join(lines(command))


def named_rows(printed: Iterable[str]) -> list[dict[str, str]]:
    """Return the rows of a TSV, each by the names in its header."""
    return list(csv.DictReader(printed, delimiter="\t", quoting=csv.QUOTE_NONE))
