name: dawgma_classify
description: Classify reads against a database, a whole index, or all its shards at once
keywords: [metagenomics, classification, pangenome]
tools:
  - dawgma:
      description: Classifies DNA reads by their exact matches in a pangenome
input:
  - - meta:
        type: map
        description: "Groovy map with the id, such as [id: 'sample1', single_end: false]"
    - reads:
        type: file
        description: "The files of reads. Unless meta.single_end, each is followed by that of its mates, except for the last meta.singles"
  - - meta2:
        type: map
        description: "Groovy map with the index's id. For a database, max_memory, such as '16G', sets the task's memory and --max-memory"
    - indexes:
        type: file
        description: "A database, an index, or every shard of one"
output:
  calls:
    - - meta:
          type: map
          description: "The input's map"
      - "*.calls.tsv.gz":
          type: file
          description: "A row for each read"
  report:
    - - meta:
          type: map
          description: "The input's map"
      - "*.report.txt":
          type: file
          description: "Kraken report"
  abundance:
    - - meta:
          type: map
          description: "The input's map"
      - "*.abundance.tsv":
          type: file
          description: "Estimated reads and shares of genomes and species"
  presence:
    - - meta:
          type: map
          description: "The input's map"
      - "*.presence.tsv":
          type: file
          description: "Which species and genomes are present, with their identity"
  versions_dawgma: &versions
    - - ${task.process}:
          type: string
          description: "The name of the process"
      - dawgma:
          type: string
          description: "The name of the tool"
      - "dawgma --version | cut -d ' ' -f 2":
          type: eval
          description: "Its version"
topics:
  versions: *versions
