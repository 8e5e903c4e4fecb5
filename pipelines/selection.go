package pipelines

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dawgma/dawgma/classify"
	"github.com/dawgma/dawgma/refindex"
)

// A selection is what ClassifyOptions.Taxa choose.
type selection struct {
	taxa []bool // It says which nodes of the tree are chosen. It is nil if none is.
	// strains says which genomes are chosen by something narrower than a species: their name, a label, or a taxon below
	// the species. It is nil if none is.
	strains []bool
}

// newSelection resolves each name as a taxon or, failing that, as a genome or as LABEL=VALUE.
func newSelection(catalog *refindex.Catalog, names []string) (s selection, err error) {
	tree := catalog.Tree
	for _, name := range names {
		top, err := tree.Find(name)
		label, value, _ := strings.Cut(name, "=")
		isChosen := func(g int) bool {
			return catalog.Genomes[g].Name == name || value != "" && catalog.Genomes[g].Labels.Of(label) == value
		}
		if err == nil {
			s.taxa = append(s.taxa, make([]bool, len(tree.Nodes)-len(s.taxa))...)
			for node := top; node < tree.Nodes[top].End; node++ {
				s.taxa[node] = true
			}
			// A code of several letters is that of a taxon without one of the main ranks.
			isBelowSpecies := !slices.ContainsFunc(tree.RankCodes()[top:tree.Nodes[top].End], func(code string) bool { return len(code) == 1 })
			isChosen = func(g int) bool {
				return isBelowSpecies && top <= catalog.Genomes[g].Taxon && catalog.Genomes[g].Taxon < tree.Nodes[top].End
			}
		}
		for g := range catalog.Genomes {
			if isChosen(g) {
				s.strains = append(s.strains, make([]bool, len(catalog.Genomes)-len(s.strains))...)
				s.strains[g], err = true, nil
			}
		}
		if err != nil {
			return s, fmt.Errorf("selecting reads by taxon: %w, and no genome has that name", err)
		}
	}
	return s, nil
}

// has reports whether a call is within the taxa, or one of its best genomes is among the strains.
func (s selection) has(call *classify.Call) bool {
	return call.Node != classify.Unclassified && s.taxa != nil && s.taxa[call.Node] ||
		s.strains != nil && slices.ContainsFunc(call.Genomes, func(genome uint32) bool { return s.strains[genome] })
}

// hasStrain reports whether a strain's nearest genome is chosen, or any genome that the reads cannot tell from that
// one.
func (s selection) hasStrain(strain classify.Organism) bool {
	return s.strains != nil && (s.strains[strain.Genome] || slices.ContainsFunc(strain.Also, func(genome int) bool { return s.strains[genome] }))
}
