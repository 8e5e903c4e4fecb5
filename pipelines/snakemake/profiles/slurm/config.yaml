# Needs snakemake-executor-plugin-slurm. To name an account or a partition, add
# slurm_account or slurm_partition to default-resources in a copy of this file.
executor: slurm
jobs: 200
latency-wait: 60
rerun-incomplete: true
keep-going: true
# Each retry asks for more memory.
retries: 2
default-resources:
  mem_mb: 2000
  runtime: 4h
set-resources:
  dawgma_plan:
    runtime: 24h
  dawgma_part:
    runtime: 24h
  dawgma_database:
    runtime: 24h
  dawgma_shard:
    runtime: 24h
  dawgma_build:
    runtime: 24h
  dawgma_host:
    runtime: 24h
  dawgma_profile:
    runtime: 24h
