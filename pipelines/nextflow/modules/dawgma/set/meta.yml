name: dawgma_set
description: Describe a set of shards, for tasks that search one each
keywords: [metagenomics, classification, pangenome]
tools:
  - dawgma:
      description: Classifies DNA reads by their exact matches in a pangenome
input:
  - - meta:
        type: map
        description: "Groovy map with the id, such as [id: 'refs']"
    - indexes:
        type: file
        description: "The index of every shard"
output:
  shard_set:
    - - meta:
          type: map
          description: "The input's map"
      - "*.set":
          type: file
          description: "Description of the set"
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
