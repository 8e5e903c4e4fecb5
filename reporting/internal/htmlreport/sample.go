package htmlreport

import (
	"cmp"
	"fmt"
)

// A sample is what one or more inputs say of a set of reads. A part that no
// input gave is nil.
type sample struct {
	name       string
	inputs     []*input
	counts     *counts
	summary    *summary
	tree       *tree
	column     *taxaColumn
	calls      *calls
	abundances *abundances
	presence   *presence
	mems       *histogram
	ms         *matchingStatistics
	wanted     []string // These reads' matching statistics are plotted.
}

type counts struct{ Reads, Classified int }

func newCounts(classified, unclassified int) *counts {
	return &counts{classified + unclassified, classified}
}

// gather joins the inputs of one sample, and reads those that were put off.
func gather(inputs []*input, wanted []string) (*sample, error) {
	if err := checkKinds(inputs); err != nil {
		return nil, err
	}
	sm := &sample{inputs: inputs, wanted: wanted}
	var counted *input
	for _, in := range inputs {
		if err := in.load(wanted); err != nil {
			return nil, err
		}
		if in.content.counts != nil {
			counted = cmp.Or(counted, in)
			if err := checkCounts(in, counted); err != nil {
				return nil, err
			}
		}
		sm.name = cmp.Or(sm.name, in.column)
		sm.take(in.content)
	}
	return sm, nil
}

func (sm *sample) take(other *sample) {
	sm.counts = cmp.Or(sm.counts, other.counts)
	sm.summary = cmp.Or(sm.summary, other.summary)
	sm.tree = cmp.Or(sm.tree, other.tree)
	sm.column = cmp.Or(sm.column, other.column)
	sm.calls = cmp.Or(sm.calls, other.calls)
	sm.abundances = cmp.Or(sm.abundances, other.abundances)
	sm.presence = cmp.Or(sm.presence, other.presence)
	sm.mems = cmp.Or(sm.mems, other.mems)
	sm.ms = cmp.Or(sm.ms, other.ms)
}

// checkKinds fails if the inputs cannot be of one sample.
func checkKinds(inputs []*input) error {
	first := map[kind]*input{}
	for _, in := range inputs {
		if earlier := first[in.Holds]; earlier != nil && in.Holds != kindEmpty {
			return fmt.Errorf("%s and %s both hold %s: give the outputs of one run", earlier.Name, in.Name, in.Holds)
		}
		first[in.Holds] = in
	}
	return nil
}

func repeatsKind(inputs []*input) bool { return checkKinds(inputs) != nil }

// checkCounts compares the reads of two inputs. Only so can per-read calls that
// were cut between two lines be noticed.
func checkCounts(in, earlier *input) error {
	got, want := *in.content.counts, *earlier.content.counts
	if got == want {
		return nil
	}
	return fmt.Errorf("%s: line %d: the file ends with %d reads (%d classified), but %s has %d (%d): one is cut short, or they are from different runs",
		in.Name, max(in.lastLine, 1), got.Reads, got.Classified, earlier.Name, want.Reads, want.Classified)
}
