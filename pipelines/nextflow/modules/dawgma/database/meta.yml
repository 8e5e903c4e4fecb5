name: dawgma_database
description: Make a database from its plan and its parts
keywords: [metagenomics, classification, pangenome]
tools:
  - dawgma:
      description: Classifies DNA reads by their exact matches in a pangenome
input:
  - - meta:
        type: map
        description: "Groovy map with the id, which names the folder, such as [id: 'database']"
    - plan:
        type: directory
        description: "The plan from dawgma_plan"
    - parts:
        type: file
        description: "Every part of the plan"
output:
  database:
    - - meta:
          type: map
          description: "The input's map"
      - "${task.ext.prefix ?: meta.id}":
          type: directory
          description: "The database"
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
