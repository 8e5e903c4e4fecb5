"""Reads the workflow's tables. Those that people write go through dawgma's own parser."""

import csv
import json
import subprocess
from functools import cache
from pathlib import Path
from typing import Any

from snakemake_interface_common.exceptions import WorkflowError


def _list(flag: str, table: str) -> Any:
    try:
        run = subprocess.run(
            ["dawgma", "list", flag, table], capture_output=True, encoding="utf-8", check=False
        )
    except FileNotFoundError:
        raise WorkflowError("dawgma is not on the PATH") from None
    if run.returncode != 0:
        raise WorkflowError(run.stderr.strip())
    return json.loads(run.stdout)


def reads_by_sample(sheet: str) -> dict[str, list[str]]:
    """Return each sample's file of reads, or its two files of mates."""
    return dict(_list("--samples", sheet)["samples"])


@cache
def reference_files(manifest: str) -> list[str]:
    """Return the FASTA files of a manifest."""
    return list(_list("--manifest", manifest)["references"])


@cache
def _build_memory(plan: Path, _modified_ns: int) -> dict[str, int]:
    with plan.open(encoding="utf-8", newline="") as file:
        rows = csv.DictReader(file, delimiter="\t")
        return {row["shard"]: int(row["build_memory"]) for row in rows}


def build_memory(plan: str) -> dict[str, int]:
    """Return the bytes that each shard's build needs, from the output of `dawgma shard`."""
    path = Path(plan)
    return _build_memory(path, path.stat().st_mtime_ns)
