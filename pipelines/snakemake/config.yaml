# Defaults. Change them with --config KEY=VALUE or --configfile FILE.
samples: null # required: sample, fastq_1 and optionally fastq_2 and control
outdir: results

# Give one of these.
manifest: null # path, and optionally name and taxid or lineage
index: null # one that is built already: a database, a file, or a folder, glob or list of shards

host: null # whose reads are removed first: a database, or a FASTA file

min_match: null # null is auto for a database, and a full index for shards

# Give at most one of these.
max_memory: null # for the build of one part, such as 2G
parts: null
shards: null # builds so many index files, in place of a database

classify_memory: null # for the search of a database, such as 16G; null asks for room for all of it

taxonomy: null # an NCBI taxdump folder
seqid2taxid: null
per_record: false

format: tsv # of the calls: tsv or kraken
build_extra: ""
classify_extra: "" # such as "--min-length 31"
results_extra: "" # such as "--confidence 0.3" or "--amplicon"
profile_extra: "" # such as "--by serotype"
multiqc_extra: ""
