"""Timing of whole processes, and the tables that hold the results."""

import os
import statistics
import subprocess
import time
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeVar

Key = TypeVar("Key", bound=Hashable)


@dataclass
class Cost:
    seconds: float
    cpu_seconds: float
    megabytes: float  # the peak resident memory of the largest process


@dataclass
class Table:
    title: str
    header: list[str]
    rows: list[list[str]] = field(default_factory=list)

    def add(self, *cells: object) -> None:
        self.rows.append([str(cell) for cell in cells])
        print(self.title, *cells, sep=" | ", flush=True)

    def markdown(self) -> str:
        lines = [self.header, ["---"] * len(self.header), *self.rows]
        return f"### {self.title}\n\n" + "".join(f"| {' | '.join(line)} |\n" for line in lines)


def cost(command: str, cpus: int) -> Cost:
    """Run a shell command on that many CPUs, so that no helper thread gets one free."""
    allowed = sorted(os.sched_getaffinity(0))[-cpus:]
    started = time.perf_counter()
    with subprocess.Popen(
        ["taskset", "-c", ",".join(map(str, allowed)), "bash", "-e", "-o", "pipefail", "-c", command],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
    ) as process:
        assert process.stderr is not None
        log = process.stderr.read()
        _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - started
    if status != 0:
        raise SystemExit(f"failed: {command}\n{log.decode(errors='replace')[-2000:]}")
    return Cost(seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e6)


def race(commands: Mapping[Key, tuple[str, int]], rounds: int) -> dict[Key, Cost]:
    """Run the commands in turn, so that all meet the same noise, and return their medians."""
    runs = [{key: cost(*command) for key, command in commands.items()} for _ in range(rounds)]
    return {
        key: Cost(
            statistics.median(run[key].seconds for run in runs),
            statistics.median(run[key].cpu_seconds for run in runs),
            max(run[key].megabytes for run in runs),
        )
        for key in commands
    }


def lines(command: str) -> Iterator[str]:
    """Yield the output of a shell command that must succeed."""
    arguments = ["bash", "-e", "-o", "pipefail", "-c", command]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as process:
        assert process.stdout is not None
        for line in process.stdout:
            yield line.rstrip("\n")
    if process.returncode != 0:
        raise SystemExit(f"failed: {command}")


def output(command: str) -> str:
    return "\n".join(lines(command))


def megabytes(*paths: Path) -> str:
    return f"{sum(path.stat().st_size for path in paths) / 1e6:.0f}"
