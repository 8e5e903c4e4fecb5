package htmlreport

import (
	"cmp"
	"fmt"

	"github.com/dawgma/dawgma/reporting/internal/look"
)

// A sample is what one or more inputs say of a set of reads.
type sample struct {
	Name   string
	Counts *counts // It is nil if no input counts the reads.
	inputs map[kind]input
	// byGenome hides the species, and the calls, which name no genomes.
	byGenome bool
}

type counts struct{ Reads, Classified int }

func newCounts(classified, unclassified int) *counts {
	return &counts{classified + unclassified, classified}
}

// Share returns the share of the reads that are classified.
func (c counts) Share() float64 { return look.Ratio(c.Classified, c.Reads) }

// gather joins the inputs of one sample, and reads those that were put off. Their counts of reads must agree, which is
// the only way to notice a file of calls that was cut between two lines.
func gather(g group) (*sample, error) {
	if err := checkKinds(g.inputs); err != nil {
		return nil, err
	}
	sm := &sample{Name: g.name, inputs: map[kind]input{}}
	var counted *input
	for _, in := range g.inputs {
		if err := in.load(); err != nil {
			return nil, err
		}
		sm.Name = cmp.Or(sm.Name, in.column)
		sm.inputs[in.holds] = *in
		if in.counts == nil {
			continue
		}
		counted = cmp.Or(counted, in)
		sm.Counts = counted.counts
		if *in.counts != *sm.Counts {
			return nil, fmt.Errorf("%s: line %d: the file ends with %d reads (%d classified), but %s has %d (%d): one is cut short, or they are from different runs",
				in.name, in.lastLine, in.counts.Reads, in.counts.Classified, counted.name, sm.Counts.Reads, sm.Counts.Classified)
		}
	}
	return sm, nil
}

// checkKinds fails if the inputs cannot be of one sample.
func checkKinds(inputs []*input) error {
	first := map[kind]*input{}
	for _, in := range inputs {
		if earlier := first[in.holds]; earlier != nil && in.holds != kindEmpty {
			return fmt.Errorf("%s and %s both hold %s: give the outputs of one run", earlier.name, in.name, in.holds)
		}
		first[in.holds] = in
	}
	return nil
}

func repeatsKind(inputs []*input) bool { return checkKinds(inputs) != nil }

func (sm *sample) genomes() *sample {
	genomes := *sm
	genomes.byGenome = true
	return &genomes
}

func (sm *sample) hasNoReads() bool {
	_, hasEmptyFile := sm.inputs[kindEmpty]
	return hasEmptyFile && len(sm.inputs) == 1 || sm.Counts != nil && sm.Counts.Reads == 0
}
