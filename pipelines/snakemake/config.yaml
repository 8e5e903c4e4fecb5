# Defaults. Change them with --config KEY=VALUE or --configfile FILE.
samples: null # required: sample, fastq_1 and optionally fastq_2
outdir: results

# Give one of these.
manifest: null # path, and optionally name and taxid or lineage
index: null # one that is built already: a file, or a folder, glob or list of shards

min_match: null # auto is recommended; null builds a full index

# Give one of these, or neither for a single index.
shards: null
max_memory: null # for the build of one shard, such as 64G

taxonomy: null # an NCBI taxdump folder
seqid2taxid: null
per_record: false

format: tsv # of the calls: tsv or kraken
build_extra: ""
classify_extra: "" # such as "--min-length 31"
results_extra: "" # such as "--confidence 0.3"
multiqc_extra: ""
