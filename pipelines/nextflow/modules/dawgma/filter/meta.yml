name: dawgma_filter
description: Remove the reads that match a host
keywords: [metagenomics, host removal, pangenome]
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
        description: "Groovy map with the host's id"
    - host:
        type: directory
        description: "The host's database, whole or from dawgma_host"
output:
  reads:
    - - meta:
          type: map
          description: "The input's map"
      - "kept*.reads":
          type: file
          description: "The other reads, in the input's format: one file if meta.single_end, or else one for each mate"
  summary:
    - - meta:
          type: map
          description: "The input's map"
      - "*.filter.json":
          type: file
          description: "The counts of reads kept and removed"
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
