version: "2"

run:
  build-tags: [interop, workflows, release]

linters:
  enable: [errorlint, gocritic, misspell, nolintlint, revive, unconvert, unparam, usestdlibvars, wastedassign]
  settings:
    errcheck:
      # These write to a bufio.Writer, whose Flush reports the first error, or to stderr.
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln]
    errorlint:
      # A bare io.EOF is a clean end and a wrapped one is a failure, so == is meant.
      comparison: false
    misspell:
      locale: UK
      ignore-rules: [humanize, color, center, gray, license, artifact, marshaled, signaled, initialize, normalize, catalog]

formatters:
  enable: [gofmt]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
