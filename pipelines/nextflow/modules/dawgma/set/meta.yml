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
  versions:
    - versions.yml:
        type: file
        description: "The version of dawgma"
