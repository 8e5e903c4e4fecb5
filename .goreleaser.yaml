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
      # GOFLAGS may keep Go from recording the commit itself.
      - -X github.com/dawgma/dawgma/internal/cli.commit={{ .FullCommit }}
    mod_timestamp: "{{ .CommitTimestamp }}"
    hooks:
      post:
        - cmd: .ci/licences dist/licences/{{ .Os }}_{{ .Arch }}
          env: ["GOOS={{ .Os }}", "GOARCH={{ .Arch }}"]

archives:
  - formats: [tar.gz]
    wrap_in_directory: true
    files:
      - LICENSE
      - src: dist/licences/{{ .Os }}_{{ .Arch }}
        dst: licences
      - README.md
      - CHANGELOG.md
      - docs
      - testdata/bee
      - pipelines/nextflow
      - pipelines/snakemake

checksum:
  name_template: checksums.txt

# The project has no public home to publish to yet.
release:
  disable: true
