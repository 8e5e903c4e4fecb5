name: dawgma_table
description: Join Kraken reports into a table of taxa by sample
keywords: [metagenomics, classification, pangenome]
tools:
  - dawgma:
      description: Classifies DNA reads by their exact matches in a pangenome
input:
  - - meta:
        type: map
        description: "Groovy map with the id, such as [id: 'taxa']"
    - names:
        type: list
        description: "The name of each report's sample, in the same order"
    - reports:
        type: file
        description: "Kraken reports"
output:
  table:
    - - meta:
          type: map
          description: "The input's map"
      - "*.tsv":
          type: file
          description: "The reads of each taxon in each sample"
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
