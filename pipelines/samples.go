package pipelines

import (
	"github.com/dawgma/dawgma/pipelines/internal/inputs"
)

// A Sample is the rows of a sheet that share a Name, which is safe as the start of a file name.
// Its Paths and MatePaths are as in Reads, with folders and patterns expanded.
type Sample = inputs.Sample

// ReadSheets returns the samples of some sheets, in the order of their first
// rows. docs/formats.md gives the columns. Paths start from the sheet's folder
// or, if nothing is there, from the working directory. Every file must exist.
// warn is told of doubtful rows and cells; if it is nil, they are errors.
func ReadSheets(paths []string, warn func(message string)) ([]Sample, error) {
	return inputs.ReadSheets(paths, warn)
}
