version: 2
project_name: dawgma

builds:
  - env:
      # A dependency imports net/http, which links libc wherever cgo is available.
      - CGO_ENABLED=0
    goos: [linux, darwin]
    goarch: [amd64, arm64]
    flags: [-trimpath]
    ldflags:
      - -s -w -X github.com/dawgma/dawgma/internal/cli.version={{ .Version }}
    mod_timestamp: "{{ .CommitTimestamp }}"

archives:
  - formats: [tar.gz]
    wrap_in_directory: true
    files:
      - LICENSE
      - README.md
      - docs
      - testdata/bee
      - pipelines/nextflow
      - pipelines/snakemake

checksum:
  name_template: checksums.txt

# The project has no public home to publish to yet.
release:
  disable: true
