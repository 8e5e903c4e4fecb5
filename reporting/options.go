package reporting

import (
	"fmt"
	"slices"
	"strings"
)

// Options change what a Formatter writes. The zero value gives the defaults.
type Options struct {
	// MaxGenomes is the most names in a genomes column. If M are left out, ",+M" follows them. By default a row names
	// up to 1,000 genomes, and only 20 if there are more.
	MaxGenomes int
	// AbundanceRanks are ranks of the taxonomy, in any case, whose taxa get rows
	// from writeAbundances after those of the species.
	AbundanceRanks []string
}

// extraRanks returns the wanted ranks once each, as the taxonomy spells them, and
// without the two levels that every table of abundances has.
func (f *Formatter) extraRanks(wanted []string) (ranks []string, err error) {
	if len(wanted) == 0 {
		return nil, nil
	}
	known := f.ranks()
	for _, name := range wanted {
		isNamed := func(rank string) bool { return strings.EqualFold(rank, name) }
		if !slices.ContainsFunc(known, isNamed) {
			return nil, fmt.Errorf("the index's taxonomy has no rank %q; its ranks are: %s", name, strings.Join(known, ", "))
		}
		for _, rank := range known {
			if isNamed(rank) && rank != genomeRows && rank != speciesRows && !slices.Contains(ranks, rank) {
				ranks = append(ranks, rank)
			}
		}
	}
	return ranks, nil
}

// ranks returns the distinct ranks below the root, in preorder, and then "genome".
func (f *Formatter) ranks() (ranks []string) {
	seen := map[string]bool{"": true, genomeRows: true}
	for _, taxon := range f.taxa[1:] {
		if !seen[taxon.Rank] {
			seen[taxon.Rank] = true
			ranks = append(ranks, taxon.Rank)
		}
	}
	return append(ranks, genomeRows)
}
