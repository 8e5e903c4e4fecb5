name: dawgma_partial
description: Run one round of classification against one shard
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
    - matches:
        type: file
        description: "[] in the first round; in the second, the first round's results from every shard"
    - index:
        type: file
        description: "The index of one shard"
  - - meta2:
        type: map
        description: "Groovy map with the index's id"
    - shard_set:
        type: file
        description: "Description of the set"
output:
  partial:
    - - meta:
          type: map
          description: "The input's map"
      - "*.partial":
          type: file
          description: "Matches from the first round, or scores from the second"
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
