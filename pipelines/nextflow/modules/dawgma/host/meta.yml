name: dawgma_host
description: Build what dawgma_filter needs of a host's genome
keywords: [metagenomics, host removal, pangenome]
tools:
  - dawgma:
      description: Classifies DNA reads by their exact matches in a pangenome
input:
  - - meta:
        type: map
        description: "Groovy map with the id, which names the folder, such as [id: 'host']"
    - fasta:
        type: file
        description: "The host's genome"
output:
  database:
    - - meta:
          type: map
          description: "The input's map"
      - "${task.ext.prefix ?: meta.id}":
          type: directory
          description: "A database that serves only for filtering"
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
