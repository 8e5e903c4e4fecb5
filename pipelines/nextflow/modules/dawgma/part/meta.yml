name: dawgma_part
description: Build one part of a planned database
keywords: [metagenomics, classification, pangenome]
tools:
  - dawgma:
      description: Classifies DNA reads by their exact matches in a pangenome
input:
  - - meta:
        type: map
        description: "Groovy map with the part's name as the id, and optionally its build memory in bytes, such as [id: 'part_001', memory: 400000000]"
    - plan:
        type: directory
        description: "The plan from dawgma_plan"
output:
  part:
    - - meta:
          type: map
          description: "The input's map"
      - "*.dawg":
          type: file
          description: "The part"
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
