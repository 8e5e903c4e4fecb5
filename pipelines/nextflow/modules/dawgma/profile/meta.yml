name: dawgma_profile
description: Say which species and strains the samples of a study have, and compare them with its blanks
keywords: [metagenomics, profiling, strains, pangenome]
tools:
  - dawgma:
      description: Classifies DNA reads by their exact matches in a pangenome
input:
  - - meta:
        type: map
        description: "Groovy map with the study's id, such as [id: 'profile']"
    - samples:
        type: list
        description: "A map for each sample, such as [id: 'water', single_end: false, control: true, files: 2]"
    - reads:
        type: file
        description: "The files of all samples in that order, each sample's as for dawgma_classify"
  - - meta2:
        type: map
        description: "Groovy map with the index's id. For a database, max_memory, such as '16G', sets the task's memory and --max-memory"
    - index:
        type: file
        description: "A database or an index"
  - - meta3:
        type: map
        description: "Groovy map with the host's id"
    - host:
        type: directory
        description: "The database of a host whose reads are removed and counted, or []"
output:
  profile:
    - - meta:
          type: map
          description: "The input's map"
      - "*.tsv":
          type: file
          description: "The species, strains and relatives of each sample"
  page:
    - - meta:
          type: map
          description: "The input's map"
      - "*.html":
          type: file
          description: "One page for the study"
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
