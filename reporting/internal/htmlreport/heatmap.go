package htmlreport

import (
	"cmp"
	"fmt"
	"slices"
)

const (
	maxHeatRows = 50
	// Up to this many samples, the cells are wide enough for their numbers.
	maxNumberedColumns = 24
	// Longer names of samples are shortened, and upright ones must be as short as a number.
	maxHeadingLength, maxUprightLength = 28, 6
)

// shadeFloors are the least shares of the shades after the lightest.
var shadeFloors = []float64{0.0001, 0.001, 0.01, 0.03, 0.1, 0.3}

// A heatMap has a row for each of the main taxa, and a column for each sample.
type heatMap struct {
	Columns               []heatColumn
	Rows                  []heatRow
	Scale                 []heatCell
	Taxa                  int
	IsNumbered, IsUpright bool
}

type heatColumn struct {
	Name, Label string
	IsEmpty     bool
}

type heatRow struct {
	Name  string
	Cells []heatCell
}

// A heatCell has the shade 0 if there are no reads.
type heatCell struct {
	Shade       int
	Present     bool
	Text, Label string
}

func shade(share float64) int {
	if share == 0 {
		return 0
	}
	shade := 1
	for _, floor := range shadeFloors {
		if share >= floor {
			shade++
		}
	}
	return shade
}

// heatMap returns nil if no taxon has reads.
func (st *study) heatMap() *heatMap {
	if len(st.taxa) == 0 {
		return nil
	}
	h := &heatMap{Taxa: len(st.taxa), IsNumbered: len(st.samples) <= maxNumberedColumns}
	h.Scale = []heatCell{{Shade: 1, Text: "<0.01%"}}
	for _, floor := range shadeFloors {
		h.Scale = append(h.Scale, heatCell{Shade: shade(floor), Text: fmt.Sprintf("≥%.2g%%", 100*floor)})
	}
	var names []string
	for _, sm := range st.samples {
		names = append(names, sm.name)
	}
	h.IsUpright = h.IsNumbered && !slices.ContainsFunc(names, func(name string) bool { return len(name) > maxUprightLength })
	for i, label := range shortened(names, maxHeadingLength) {
		h.Columns = append(h.Columns, heatColumn{names[i], label, len(st.shares[i]) == 0})
	}
	for _, name := range st.mainTaxa() {
		row := heatRow{Name: name}
		for i := range st.samples {
			row.Cells = append(row.Cells, st.heatCell(name, i))
		}
		h.Rows = append(h.Rows, row)
	}
	return h
}

func (st *study) heatCell(taxon string, sample int) heatCell {
	share := st.shares[sample][taxon]
	present, judged := st.verdicts[sample][taxon]
	if share == 0 && !present {
		return heatCell{}
	}
	c := heatCell{Shade: shade(share), Present: present, Text: brief(share), Label: st.samples[sample].name + ": " + percent(share)}
	switch {
	case present:
		c.Label += ", present"
	case judged:
		c.Label += ", not present"
	}
	return c
}

// mainTaxa returns the rows of the heat map in the study's order. It prefers
// taxa that are present somewhere, and then those with the greatest share in
// any one sample, which a mean over many would hide.
func (st *study) mainTaxa() []string {
	priority := map[string]float64{}
	for _, shares := range st.shares {
		for name, share := range shares {
			priority[name] = max(priority[name], share)
		}
	}
	for name := range st.presentAnywhere() {
		priority[name]++ // No share exceeds 1.
	}
	preferred := slices.SortedStableFunc(slices.Values(st.taxa), func(a, b string) int { return cmp.Compare(priority[b], priority[a]) })
	preferred = preferred[:min(len(preferred), maxHeatRows)]
	return slices.DeleteFunc(slices.Clone(st.taxa), func(name string) bool { return !slices.Contains(preferred, name) })
}
