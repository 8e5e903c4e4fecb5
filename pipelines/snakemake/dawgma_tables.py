"""Reads the workflow's tables. Those that people write go through dawgma's own parser."""

import csv
import glob
import json
import re
import subprocess
import sys
from datetime import date
from functools import cache
from itertools import chain
from pathlib import Path
from typing import Any

import yaml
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
    sys.stderr.write(run.stderr)
    return json.loads(run.stdout)


def as_written(config: dict[str, Any], files: list[Path], arguments: list[str]) -> dict[str, str]:
    """Return the text of each parameter that Snakemake has taken for a number or a date.

    A folder such as 2027_01_02 would otherwise become 20270102.
    """
    texts: dict[str, str] = {}
    for file in files:
        texts |= yaml.load(Path(file).read_text(encoding="utf-8"), yaml.BaseLoader) or {}
    texts |= dict(argument.split("=", 1) for argument in arguments)
    return {key: text for key, text in texts.items() if type(config.get(key)) in (int, float, date)}


def reads_by_sample(sheet: str) -> dict[str, dict[str, list[str]]]:
    """Return each sample's files as `reads_1`, any mates as `reads_2`, and other `singles`."""
    reads = {}
    for row in _list("--samples", sheet)["sheet"]:
        files = {key: row[key] for key in ("reads_1", "reads_2", "singles") if row.get(key)}
        for name in [row["sample"], *chain(*files.values())]:
            if re.search(r"\{.*\}", name):
                raise WorkflowError(
                    f"{sheet}: Snakemake would take the braces in {name} for a wildcard: rename it"
                )
        reads[row["sample"]] = files
    return reads


def _index_files(place: str) -> list[str]:
    if Path(place).is_file() or Path(place, "manifest.json").is_file():
        return [place]
    if Path(place).is_dir():
        patterns = [f"{glob.escape(place)}/*.dawg"]
    else:
        patterns = place.split(",")
    files = []
    for pattern in patterns:
        found = sorted(glob.glob(pattern))
        if not found:
            raise WorkflowError(f"there is no index at {pattern}")
        files += found
    return files


def index_by_shard(index: str | list[str]) -> dict[str, str]:
    """Name the shards in a file, a folder, globs between commas, or a list of these.

    A database counts as one shard.
    """
    places = index if isinstance(index, list) else [index]
    files = [file for place in places for file in _index_files(str(place))]
    if len(files) > 1 and any(Path(file).is_dir() for file in files):
        raise WorkflowError("give one database, or index files")
    return {f"shard_{number:03}": file for number, file in enumerate(files, 1)}


@cache
def reference_files(manifest: str) -> list[str]:
    """Return the FASTA files of a manifest."""
    return list(_list("--manifest", manifest)["references"])


@cache
def _build_memory(plan: Path, _modified_ns: int) -> dict[str, int]:
    with plan.open(encoding="utf-8", newline="") as file:
        rows = csv.DictReader(file, delimiter="\t")
        return {row.get("part") or row["shard"]: int(row["build_memory"]) for row in rows}


def build_memory(plan: str) -> dict[str, int]:
    """Return the bytes that the build of each part or shard needs, from a plan's table."""
    path = Path(plan)
    return _build_memory(path, path.stat().st_mtime_ns)
