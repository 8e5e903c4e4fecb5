package pipelines

import (
	"errors"
	"fmt"
	"io"

	"github.com/dawgma/dawgma/refindex"
	"github.com/dawgma/dawgma/reporting"
)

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
