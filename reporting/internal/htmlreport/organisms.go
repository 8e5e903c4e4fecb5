package htmlreport

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/dawgma/dawgma/reporting/internal/look"
)

// rowLimits are the most rows that a table has for organisms that are present, and for all others. They keep the page
// small.
type rowLimits struct{ present, others int }

var limitsOfOne, limitsOfMany = rowLimits{200, 50}, rowLimits{50, 15}

// An organismTable joins a sample's shares, findings and tracks, so that each
// species or genome has one row and one count of reads.
type organismTable struct {
	Column     string
	Source     source
	Rows       []organismRow
	Classified float64
	// OtherReads says what the reads are that belong to nothing present.
	OtherReads                        string
	HasCopies, HasFindings, HasStrips bool
}

type organismRow struct {
	organism
	Strip       *look.Plot // It has a step for each hundredth of the genome.
	IsRemainder bool       // The row is not one taxon or genome.
}

// table returns nil if the mixture and the findings are both empty.
func (sm *sample) table(m mixture, limits rowLimits) *organismTable {
	findings := sm.findings()
	if m.classified == 0 && len(findings) == 0 {
		return nil
	}
	t := &organismTable{Column: "Genome", Source: m.source, Classified: m.classified, HasCopies: m.source == byEstimate, HasFindings: len(findings) > 0}
	if m.source == byCall {
		t.Column = "Taxon"
	}
	all := join(m.taxa, findings)
	present := slices.DeleteFunc(slices.Clone(all), func(o organism) bool { return !o.isPresent() })
	others := slices.DeleteFunc(all, organism.isPresent)
	t.addRows(present, limits.present, "more that are present")
	t.addRows(others, limits.others, "more")
	t.addRemainder("of nothing that was confirmed as present", m.unexplained)
	if m.isSpecies {
		t.Column = "Species"
		t.addStrips(sm.inputs[kindSummary].summary)
	}
	t.addRemainder("classified at other ranks", m.rest()-m.unexplained)
	// A read may count in several findings, so their sum is no share.
	if m.source != byPresence {
		t.OtherReads = readsByVerdict(others, m)
	}
	return t
}

// join returns an organism for each name in taxa or findings, with the most reads first. One that is only in findings
// gets 0 reads, because the presence table counts reads differently, and a column must not mix the two.
func join(taxa organisms, findings map[string]organism) (all organisms) {
	uncounted := maps.Clone(findings)
	for _, o := range taxa {
		o.Finding = findings[o.Name].Finding
		all = append(all, o)
		delete(uncounted, o.Name)
	}
	for name, o := range uncounted {
		all = append(all, organism{Name: name, Finding: o.Finding})
	}
	slices.SortStableFunc(all, func(a, b organism) int {
		return cmp.Or(cmp.Compare(b.Reads, a.Reads), cmp.Compare(findings[b.Name].Reads, findings[a.Name].Reads), cmp.Compare(a.Name, b.Name))
	})
	return all
}

// addRows adds the first organisms, and then the sum of the others.
func (t *organismTable) addRows(list organisms, limit int, more string) {
	for _, o := range list[:min(len(list), limit)] {
		t.Rows = append(t.Rows, organismRow{organism: o})
	}
	if len(list) > limit {
		sum := list[limit:].sum()
		sum.Name = look.Grouped(len(list)-limit) + " " + more
		t.Rows = append(t.Rows, organismRow{organism: sum, IsRemainder: true})
	}
}

// addRemainder adds no row for less than half a read, which is rounding.
func (t *organismTable) addRemainder(name string, reads float64) {
	if reads >= 0.5 {
		t.Rows = append(t.Rows, organismRow{organism: organism{Name: name, Reads: reads}, IsRemainder: true})
	}
}

// addStrips gives each species a plot of where its reads lie. The tracks for that are only in the summary of a run that
// judged presence.
func (t *organismTable) addStrips(s *summary) {
	if s == nil {
		return
	}
	for _, track := range s.Tracks {
		i := slices.IndexFunc(t.Rows, func(row organismRow) bool { return row.Name == track.Name })
		if i >= 0 && len(track.Reads) > 0 {
			t.Rows[i].Strip = look.NewPlot(track.Reads, look.Strip, look.SquareRoot)
			t.HasStrips = true
		}
	}
}

// readsByVerdict says in words what share of the classified reads belongs to absent organisms, for each of their
// verdicts.
func readsByVerdict(others organisms, m mixture) string {
	reads := map[string]float64{unconfirmed.ofReads: m.unexplained}
	for _, o := range others {
		if o.Finding != nil {
			reads[o.Finding.ofReads] += o.Reads
		}
	}
	var clauses []string
	for _, words := range greatestFirst(reads) {
		clauses = append(clauses, look.Percent(look.Ratio(reads[words], m.classified))+" "+words)
	}
	return strings.Join(clauses, "; ")
}

// greatestFirst returns the names whose amount is above 0.
func greatestFirst(amounts map[string]float64) []string {
	names := slices.SortedFunc(maps.Keys(amounts), func(a, b string) int {
		return cmp.Or(cmp.Compare(amounts[b], amounts[a]), cmp.Compare(a, b))
	})
	return slices.DeleteFunc(names, func(name string) bool { return amounts[name] == 0 })
}
