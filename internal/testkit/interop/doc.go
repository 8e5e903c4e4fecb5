// Package interop tests that MultiQC, taxpasta and Krona read dawgma's reports.
//
// The test needs multiqc, taxpasta and ktImportText in PATH, and fails without
// them:
//
//	go test -tags interop ./internal/testkit/interop
package interop
