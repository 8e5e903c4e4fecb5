# One rule for each dawgma command. None reads the config, so any can be imported
# alone: keep the names of its inputs and outputs, and replace the paths.

import os
import shlex
from collections.abc import Callable
from typing import Any


def paths_of(files: Any, name: str) -> list[str]:
    paths = files.get(name) or []
    return [paths] if isinstance(paths, str) else list(paths)


def flags(files: Any, *names: str) -> str:
    """Return a quoted --NAME FILE for each file that a job has under one of the names."""
    return shlex.join(
        word for name in names for path in paths_of(files, name) for word in (f"--{name}", path)
    )


def reference_flags(wildcards: Any, input: Any) -> str:
    return flags(input, "manifest", "taxonomy", "seqid2taxid")


def query_flags(wildcards: Any, input: Any) -> str:
    """Two files of `reads` are mates. Lanes go in `reads_1`, and their mates in `reads_2`.

    Files in which mates alternate go in `interleaved`, and single reads beside pairs in `singles`.
    """
    reads = paths_of(input, "reads")
    firsts = paths_of(input, "reads_1")
    seconds = paths_of(input, "reads_2")
    if len(reads) == 2:
        firsts.append(reads[0])
        seconds.append(reads[1])
    else:
        firsts += reads
    words = firsts
    if seconds:
        words = [f"--mate1={path}" for path in firsts] + [f"--mate2={path}" for path in seconds]
    if interleaved := paths_of(input, "interleaved"):
        words = ["--interleaved", *words, *interleaved]
    words += paths_of(input, "singles")
    return flags(input, "index", "set", "matches") + " " + shlex.join(words)


def table_flags(wildcards: Any, output: Any) -> str:
    sample = ["--sample-name", wildcards.sample] if wildcards.get("sample") else []
    tables = flags(output, "report", "abundance", "presence", "cami", "krona", "summary")
    return tables + " " + shlex.join(sample)


def size_of(path: str) -> int:
    """Return the bytes of a file or a database. If it is missing, Snakemake asks again later."""
    if os.path.isdir(path):
        return sum(size_of(entry.path) for entry in os.scandir(path))
    return os.path.getsize(path)


def memory_mb(base: int) -> Callable[..., int]:
    """Ask for room for the indexes that a job searches, and for more on each retry."""

    def request(wildcards: Any, input: Any, attempt: int) -> int:
        indexes = sum(size_of(path) for path in paths_of(input, "index"))
        return attempt * base + indexes // 10**6 + host_mb(input)

    return request


def database_memory_mb(wildcards: Any, input: Any, attempt: int) -> int:
    return attempt * 1000 + 2 * max(map(size_of, paths_of(input, "parts"))) // 10**6


def router_mb(database: str) -> int:
    """Return what a host takes. Its parts, which are in a folder of their own, are not read."""
    return sum(size_of(entry.path) for entry in os.scandir(database) if entry.is_file()) // 10**6


def filter_memory_mb(wildcards: Any, input: Any, attempt: int) -> int:
    return attempt * 2000 + router_mb(input.index)


def host_mb(input: Any) -> int:
    return sum(map(router_mb, paths_of(input, "host")))


checkpoint dawgma_plan:
    input:
        manifest="references.tsv",
    output:
        plan=directory("index/plan"),
        table="index/parts.tsv",
    log:
        "logs/plan.log",
    threads: 2
    resources:
        mem_mb=memory_mb(4000),
    params:
        references=reference_flags,
        extra="",
    # Without --max-memory, the plan would depend on the memory that this job finds free.
    shell:
        "dawgma index --plan {params.references} --threads {threads} --max-memory 4GiB"
        " {params.extra} --output {output.plan:q} > {output.table:q} 2> {log:q}"


rule dawgma_part:
    input:
        plan="index/plan",
    output:
        part="index/parts/{part}.dawg",
    log:
        "logs/part/{part}.log",
    retries: 2
    threads: 2
    resources:
        mem_mb=memory_mb(5000),
    params:
        extra="",
    shell:
        "dawgma index --from-plan {input.plan:q} --part {wildcards.part:q} --threads {threads}"
        " {params.extra} --output {output.part:q} 2> {log:q}"


rule dawgma_database:
    input:
        plan="index/plan",
        parts=["index/parts/part_001.dawg", "index/parts/part_002.dawg"],
    output:
        database=directory("index/database"),
    log:
        "logs/database.log",
    threads: 2
    resources:
        mem_mb=database_memory_mb,
    params:
        extra="",
    shell:
        "dawgma index --from-plan {input.plan:q} {input.parts:q} --threads {threads}"
        " {params.extra} --output {output.database:q} 2> {log:q}"


checkpoint dawgma_shard:
    input:
        manifest="references.tsv",
    output:
        plan="index/plan.tsv",
        manifests=directory("index/manifests"),
    log:
        "logs/shard.log",
    threads: 2
    resources:
        mem_mb=memory_mb(4000),
    params:
        references=reference_flags,
        extra="",
    shell:
        "dawgma shard {params.references} --threads {threads} {params.extra}"
        " --outdir {output.manifests:q} --output {output.plan:q} 2> {log:q}"


rule dawgma_build:
    input:
        manifest="index/manifests/{shard}.tsv",
    output:
        index="index/{shard}.dawg",
    log:
        "logs/build/{shard}.log",
    # A build that dawgma's memory guard stops gets more memory the next time.
    retries: 2
    threads: 2
    resources:
        mem_mb=memory_mb(8000),
    params:
        references=reference_flags,
        extra="",
    shell:
        "dawgma build {params.references} --threads {threads} {params.extra}"
        " --output {output.index:q} 2> {log:q}"


rule dawgma_set:
    input:
        indexes=["index/shard_001.dawg", "index/shard_002.dawg"],
    output:
        set="index/shards.set",
    log:
        "logs/set.log",
    resources:
        mem_mb=memory_mb(2000),
    params:
        extra="",
    shell:
        "dawgma set {input.indexes:q} --threads {threads} {params.extra}"
        " --output {output.set:q} 2> {log:q}"


rule dawgma_host:
    input:
        fasta="host.fa.gz",
    output:
        database=directory("index/host"),
    log:
        "logs/host.log",
    retries: 2
    threads: 2
    resources:
        mem_mb=memory_mb(5000),
    params:
        extra="",
    shell:
        "dawgma index --filter-only {input.fasta:q} --threads {threads} {params.extra}"
        " --output {output.database:q} 2> {log:q}"


# Mates alternate in the output. Under a name with no extension, it has the input's format.
rule dawgma_filter:
    input:
        index="index/host",
        reads="reads/{sample}.fq.gz",
    output:
        reads="filtered/{sample}/reads",
        summary="samples/{sample}.filter.json",
    log:
        "logs/filter/{sample}.log",
    threads: 4
    resources:
        mem_mb=filter_memory_mb,
    params:
        query=query_flags,
        extra="",
    shell:
        "dawgma filter {params.query} --summary {output.summary:q} --threads {threads}"
        " {params.extra} --output {output.reads:q} 2> {log:q}"


rule dawgma_classify:
    input:
        index="index/shard_001.dawg",
        reads="reads/{sample}.fq.gz",
    output:
        calls="samples/{sample}.calls.tsv.gz",
        report="samples/{sample}.report.txt",
    log:
        "logs/classify/{sample}.log",
    threads: 8
    resources:
        mem_mb=memory_mb(2000),
    params:
        query=query_flags,
        tables=table_flags,
        extra="",
    shell:
        "dawgma classify {params.query} {params.tables} --threads {threads} {params.extra}"
        " --output {output.calls:q} 2> {log:q}"


# The input may have a `host`, and should list the sheet's reads under any other name.
rule dawgma_profile:
    input:
        index="index/database",
        samples="samples.csv",
    output:
        profile="profile.tsv",
        html="profile.html",
    log:
        "logs/profile.log",
    threads: 8
    resources:
        mem_mb=memory_mb(2000),
    params:
        inputs=lambda wildcards, input: flags(input, "index", "samples", "host"),
        page=lambda wildcards, output: flags(output, "html"),
        extra="",
    shell:
        "dawgma profile {params.inputs} {params.page} --threads {threads} {params.extra}"
        " --output {output.profile:q} 2> {log:q}"


# This is the first round, or the second if the input has `matches`: the first
# round's partial results from every shard.
rule dawgma_partial:
    input:
        index="index/{shard}.dawg",
        set="index/shards.set",
        reads="reads/{sample}.fq.gz",
    output:
        partial="partial/{sample}/{shard}.matches",
    log:
        "logs/match/{sample}/{shard}.log",
    threads: 8
    resources:
        mem_mb=memory_mb(2000),
    params:
        query=query_flags,
        extra="",
    shell:
        "dawgma classify {params.query} --threads {threads} {params.extra}"
        " --partial {output.partial:q} 2> {log:q}"


rule dawgma_merge:
    input:
        scores=["partial/{sample}/shard_001.scores", "partial/{sample}/shard_002.scores"],
    output:
        calls="merged/{sample}.calls.tsv.gz",
        report="merged/{sample}.report.txt",
    log:
        "logs/merge/{sample}.log",
    threads: 4
    resources:
        mem_mb=memory_mb(4000),
    params:
        tables=table_flags,
        extra="",
    shell:
        "dawgma merge {input.scores:q} {params.tables} --threads {threads} {params.extra}"
        " --output {output.calls:q} 2> {log:q}"


rule dawgma_table:
    input:
        reports=["samples/a.report.txt", "samples/b.report.txt"],
    output:
        table="taxa.tsv",
    log:
        "logs/table.log",
    resources:
        mem_mb=memory_mb(2000),
    params:
        extra="",
    shell:
        "dawgma table {input.reports:q} --threads {threads} {params.extra}"
        " --output {output.table:q} 2> {log:q}"
