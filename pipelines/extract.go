package pipelines

import (
	"errors"
	"io"
	"sync"

	"github.com/dawgma/dawgma/classify"
)

// A Filter copies the records of the reads whose taxon it wants, unchanged.
type Filter struct {
	Wants func(taxon int) bool // taxon may be classify.Unclassified
	// Outputs has one writer, in which mates alternate, or one for each mate.
	Outputs []io.Writer
}

func filterOutputs(filters []Filter) (outputs []io.Writer) {
	for _, filter := range filters {
		outputs = append(outputs, filter.Outputs...)
	}
	return outputs
}

func extract(b *batch, filters []Filter, calls []classify.Call) {
	buffers := b.extracted
	for _, filter := range filters {
		for i := range calls {
			if !filter.Wants(calls[i].Taxon) {
				continue
			}
			mates := len(calls[i].Mates)
			for m, record := range b.reads.Records[i*mates:][:mates] {
				out := m % len(filter.Outputs)
				buffers[out] = append(buffers[out], record.Raw...)
			}
		}
		buffers = buffers[len(filter.Outputs):]
	}
}

// writeTogether writes each buffer to its output at the same time. One after
// another would deadlock with a program that reads mates from two FIFOs in turn.
func writeTogether(outputs []io.Writer, buffers [][]byte) error {
	if len(outputs) == 0 {
		return nil
	}
	failures := make([]error, len(outputs))
	var group sync.WaitGroup
	for i, out := range outputs {
		group.Go(func() { _, failures[i] = out.Write(buffers[i]) })
	}
	group.Wait()
	return errors.Join(failures...)
}
