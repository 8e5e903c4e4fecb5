package pipelines

import (
	"errors"
	"fmt"
	"io"

	"github.com/dawgma/dawgma/pipelines/internal/inputs"
	"github.com/dawgma/dawgma/refindex"
	"github.com/dawgma/dawgma/reporting"
)

// A Sample is the rows of a sheet that share a name.
type Sample struct {
	// Name is safe as the start of a file name.
	Name string
	// Paths and MatePaths are as in Reads, with folders and patterns expanded.
	// MatePaths is empty unless the second mates have files of their own.
	Paths, MatePaths []string
}

// ReadSheets returns the samples of some sheets, in the order of their first
// rows. docs/formats.md gives the columns. Paths start from the sheet's folder
// or, if nothing is there, from the working directory. Every file must exist.
// warn is told of doubtful rows and cells; if it is nil, they are errors.
func ReadSheets(paths []string, warn func(message string)) (samples []Sample, err error) {
	found, err := inputs.ReadSheets(paths, warn)
	for _, sample := range found {
		samples = append(samples, Sample(sample))
	}
	return samples, err
}

// ClassifySamples calls classify on each sample in turn, and then writes the
// table of taxa by sample. classify returns the result of Classify, with the
// same index for all. The first failure ends the run.
func ClassifySamples(samples []Sample, taxa io.Writer, classify func(Sample) (Result, error)) error {
	var table reporting.SampleTable
	var index *refindex.Index
	for _, sample := range samples {
		result, err := classify(sample)
		if err == nil && (result.index == nil || index != nil && result.index != index) {
			err = errors.New("the samples were not all classified with one index")
		}
		if err != nil {
			return fmt.Errorf("sample %s: %w", sample.Name, err)
		}
		index = result.index
		table.Add(sample.Name, result.Profile)
	}
	if index == nil {
		return errors.New("no samples were given")
	}
	formatter, err := reporting.NewFormatterWith(index, reporting.Options{})
	if err != nil {
		return err
	}
	return formatter.WriteSampleTable(taxa, &table)
}
