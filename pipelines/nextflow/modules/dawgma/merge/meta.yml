name: dawgma_merge
description: Join the shards' scores into the results of one whole index
keywords: [metagenomics, classification, pangenome]
tools:
  - dawgma:
      description: Classifies DNA reads by their exact matches in a pangenome
input:
  - - meta:
        type: map
        description: "Groovy map with the id, such as [id: 'sample1', single_end: false]"
    - scores:
        type: file
        description: "The second round's results from every shard"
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
