package htmlreport

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/dawgma/dawgma/reporting/internal/look"
)

const (
	// colours is the number of taxa that the style sheet has a colour for.
	colours = 12
	// A taxon without a colour has a grey segment of its own from this share up.
	leastSegment = 0.02
	maxHeatRows  = 50
)

// A segment is a piece of a sample's stacked bar, or an entry of the legend.
type segment struct {
	Name, Class string
	Share       float64
}

// Legend returns the taxa that have a colour, then one entry for all other taxa, and one for the classified reads that
// belong to none.
func (st *study) Legend() (legend []segment) {
	for i, name := range st.Taxa[:min(len(st.Taxa), colours)] {
		legend = append(legend, segment{Name: name, Class: fmt.Sprint("c", i)})
	}
	return append(legend, segment{Name: "other taxa", Class: "others"}, segment{Name: "other classified reads", Class: "rest"})
}

// Bar returns a sample's segments, in the order of the legend.
func (st *study) Bar(m *member) []segment {
	legend := st.Legend()
	bar, others, rest := legend[:len(legend)-2], legend[len(legend)-2], legend[len(legend)-1]
	uncoloured := maps.Clone(m.shares)
	for i, s := range bar {
		bar[i].Share = m.shares[s.Name]
		delete(uncoloured, s.Name)
	}
	for _, name := range greatestFirst(uncoloured) {
		if share := m.shares[name]; share >= leastSegment {
			bar = append(bar, segment{name, others.Class, share})
		} else {
			others.Share += share
		}
	}
	rest.Share = look.Ratio(m.mix.rest(), m.mix.classified)
	return slices.DeleteFunc(append(bar, others, rest), func(s segment) bool { return s.Share == 0 })
}

// HeatRows returns the taxa of the heat map in the study's order. It prefers those that are present
// somewhere, and then those with the greatest share in any one sample, which a mean would hide.
func (st *study) HeatRows() []string {
	priority := map[string]float64{}
	for _, m := range st.Samples {
		for name, share := range m.shares {
			if share > 0 && st.Present[name] {
				share++ // This puts it ahead of all absent taxa, since no share exceeds 1.
			}
			priority[name] = max(priority[name], share)
		}
	}
	preferred := greatestFirst(priority)
	preferred = preferred[:min(len(preferred), maxHeatRows)]
	return slices.DeleteFunc(slices.Clone(st.Taxa), func(name string) bool { return !slices.Contains(preferred, name) })
}

type heatCell struct {
	Share   float64
	Finding *finding
}

// HeatCell returns nil for a taxon that has no reads and is not present.
func (m *member) HeatCell(taxon string) *heatCell {
	if m.shares[taxon] == 0 && !m.found[taxon].isPresent() {
		return nil
	}
	return &heatCell{m.shares[taxon], m.found[taxon].Finding}
}

// shade returns the strength of a heat map's cell. It is 0.2 at a share of 0.01%, and grows by 0.2 with each power of
// ten.
func shade(share float64) float64 { return 1 + math.Log10(max(share, 1e-4))/5 }
