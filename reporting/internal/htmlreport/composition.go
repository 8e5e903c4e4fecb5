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
func (r *Report) composition() (tables []table) {
	if called, ok := r.calledTable(); ok {
		tables = append(tables, called)
	}
	if a := r.abundances; a != nil {
		const caption = "Reads that fit several genomes are shared out. Shares are of the classified reads; copies allow for genome length."
		if species := a.species.parts(); len(species) > 0 {
			tables = append(tables, table{"Estimated abundance of species", caption, "Species", species, a.reads, true})
		}
		tables = append(tables, table{"Estimated abundance of genomes", caption, "Genome", a.genomes.parts(), a.reads, true})
	}
	return tables
}

// calledTable divides all reads by species or, failing that, by the taxon of their call.
func (r *Report) calledTable() (t table, ok bool) {
	t = table{Title: "Reads by taxon", Caption: "Each read counts once, at the taxon of its call. Shares are of all reads.", Column: "Taxon"}
	switch {
	case r.tree != nil && len(r.tree.species.top) > 0:
		t = table{Title: "Reads by species", Caption: "Reads called at a species or below it. Shares are of all reads.", Column: "Species", Parts: r.tree.species.parts()}
	case r.tree != nil:
		t.Parts = r.tree.called.parts()
	case r.calls != nil:
		t.Parts = r.calls.taxa().parts()
	default:
		return t, false
	}
	elsewhere := float64(r.counts.Classified)
	for _, p := range t.Parts {
		elsewhere -= p.Reads
	}
	if elsewhere > 0 {
		t.Parts = append(t.Parts, part{Name: "classified, but to no species", Reads: elsewhere, Remainder: true})
	}
	if unclassified := r.counts.Reads - r.counts.Classified; unclassified > 0 {
		t.Parts = append(t.Parts, part{Name: "unclassified", Reads: float64(unclassified), Remainder: true})
	}
	t.Total = float64(r.counts.Reads)
	return t, true
}
