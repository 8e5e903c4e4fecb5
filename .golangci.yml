version: "2"

run:
  build-tags: [interop, workflows, release]

linters:
  enable: [depguard, errorlint, forbidigo, gocritic, misspell, nolintlint, revive, unconvert, unparam, usestdlibvars, wastedassign]
  settings:
    # Above the engine, an index is a catalog and parts that answer for batches: see docs/architecture.md.
    depguard:
      rules:
        one-door:
          files: ["**/classify/**", "**/pipelines/**", "**/reporting/**", "**/internal/cli/**", "!$test"]
          deny:
            - pkg: github.com/dawgma/dawgma/internal/store/colour
            - pkg: github.com/dawgma/dawgma/internal/store/dagwalk
            - pkg: github.com/dawgma/dawgma/internal/store/dictionary
            - pkg: github.com/dawgma/dawgma/internal/store/grammar
            - pkg: github.com/dawgma/dawgma/internal/store/graph
            - pkg: github.com/dawgma/dawgma/internal/store/indexfile
    forbidigo:
      analyze-types: true
      forbid:
        - pattern: ^index\.Part\.(Graph|Contigs|File)$
          msg: ask msengine.Part
    errcheck:
      # These write to a bufio.Writer, whose Flush reports the first error, or to stderr.
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln]
    errorlint:
      # A bare io.EOF is a clean end and a wrapped one is a failure, so == is meant.
      comparison: false
    misspell:
      locale: UK
      ignore-rules: [humanize, color, center, gray, license, artifact, marshaled, signaled, initialize, normalize, catalog]
  exclusions:
    rules:
      - linters: [forbidigo]
        path: ^(msengine|refindex|internal/(index|testkit))/|_test\.go$

formatters:
  enable: [gofmt]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
