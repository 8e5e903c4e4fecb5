package htmlreport

// A table is one view of the composition. Shares are of its Total reads.
type table struct {
	Title, Caption, Column string
	Parts                  []part
	Total                  float64
	HasCopies              bool
}

// FullBar returns the reads that fill a bar: those of the largest named part,
// since a large remainder would flatten the others.
func (t table) FullBar() float64 { return t.Parts[0].Reads }

// composition returns the views that the inputs allow.
func (sm *sample) composition() (tables []table) {
	var findings presence
	if sm.presence != nil {
		findings = *sm.presence
	}
	if called, ok := sm.calledTable(); ok {
		markAbsent(called.Parts, findings.level())
		tables = append(tables, called)
	}
	if a := sm.abundances; a != nil {
		if len(a.species) > 0 {
			tables = append(tables, a.table("Estimated abundance of species", "Species", a.species, findings.species))
		}
		tables = append(tables, a.table("Estimated abundance of genomes", "Genome", a.genomes, findings.genomes))
	}
	return tables
}

func (a *abundances) table(title, column string, level ranking, findings []finding) table {
	const caption = "Reads that fit several genomes are shared out. Shares are of the classified reads; copies allow for genome length."
	parts := level.parts()
	markAbsent(parts, findings)
	if a.unexplained > 0 {
		parts = append(parts, part{Name: "unexplained by what is present", Reads: a.unexplained, Remainder: true, NoCopies: true})
	}
	return table{title, caption, column, parts, a.classified(), true}
}

// calledTable divides all reads by species or, failing that, by the taxon of their call.
func (sm *sample) calledTable() (t table, ok bool) {
	t = table{Title: "Reads by taxon", Caption: "Each read counts once, at the taxon of its call. Shares are of all reads.", Column: "Taxon"}
	called := sm.mixture(byCall)
	if called == nil {
		return t, false
	}
	if called.isSpecies {
		t = table{Title: "Reads by species", Caption: "Reads called at a species or below it. Shares are of all reads.", Column: "Species"}
	}
	t.Parts = called.taxa.parts()
	elsewhere := float64(sm.counts.Classified)
	for _, p := range t.Parts {
		elsewhere -= p.Reads
	}
	if elsewhere > 0 {
		t.Parts = append(t.Parts, part{Name: "classified, but to no species", Reads: elsewhere, Remainder: true})
	}
	if unclassified := sm.counts.Reads - sm.counts.Classified; unclassified > 0 {
		t.Parts = append(t.Parts, part{Name: "unclassified", Reads: float64(unclassified), Remainder: true})
	}
	t.Total = float64(sm.counts.Reads)
	return t, true
}
