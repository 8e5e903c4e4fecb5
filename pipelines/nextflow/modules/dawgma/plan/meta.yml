name: dawgma_plan
description: Read genomes, and plan the parts of their database
keywords: [metagenomics, classification, pangenome]
tools:
  - dawgma:
      description: Classifies DNA reads by their exact matches in a pangenome
input:
  - - meta:
        type: map
        description: "Groovy map with the id, such as [id: 'refs']"
    - manifest:
        type: file
        description: "Table of genomes, or [] to take each file of fasta as one"
    - fasta:
        type: file
        description: "FASTA files. With a manifest they are only staged, so that a change to one reruns the task"
  - taxonomy:
      type: directory
      description: "NCBI taxdump folder, or []"
  - seqid2taxid:
      type: file
      description: "Map from sequence ids to taxids, or []"
output:
  plan:
    - - meta:
          type: map
          description: "The input's map"
      - "*_plan":
          type: directory
          description: "The plan, with all sequences"
  table:
    - - meta:
          type: map
          description: "The input's map"
      - "*.parts.tsv":
          type: file
          description: "Genomes, bases and build memory of each part"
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
