package twins

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/dawgma/dawgma/internal/index"
	"github.com/dawgma/dawgma/internal/index/taxonomy"
)

const mostPairsNamed = 3

// Warn warns of identical genomes that are of different species. It names a pair of genomes for each of the
// first few such sequences, and counts the rest. The slices have an entry for each genome. A genome without
// a species, or with a digest of 0, is ignored.
func Warn(genomes []index.Genome, lineages []taxonomy.Lineage, digests []uint64, warn func(string)) {
	species := func(g int) taxonomy.Taxon { return speciesOf(lineages[g]) }
	byName := func(a, b int) int { return strings.Compare(genomes[a].Name, genomes[b].Name) }
	var order []int
	for g, digest := range digests {
		if digest != 0 && species(g) != (taxonomy.Taxon{}) {
			order = append(order, g)
		}
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Or(cmp.Compare(digests[a], digests[b]), byName(a, b)) })

	var pairs [][2]int
	first, isPaired := 0, false
	for i, g := range order {
		if i == 0 || digests[g] != digests[first] {
			first = g
			isPaired = false
		} else if !isPaired && species(g) != species(first) {
			pairs = append(pairs, [2]int{first, g})
			isPaired = true
		}
	}
	slices.SortFunc(pairs, func(a, b [2]int) int { return byName(a[0], b[0]) })

	for _, pair := range pairs[:min(len(pairs), mostPairsNamed)] {
		a, b := pair[0], pair[1]
		warn(fmt.Sprintf("the genomes %q (%s) and %q (%s) are identical but of different species, so no read can tell them apart",
			genomes[a].Name, species(a).Name, genomes[b].Name, species(b).Name))
	}
	if len(pairs) > mostPairsNamed {
		warn(fmt.Sprintf("in all, %d sequences are each under more than one species", len(pairs)))
	}
}

// speciesOf returns the zero taxon if the lineage has no species.
func speciesOf(lineage taxonomy.Lineage) taxonomy.Taxon {
	for _, taxon := range slices.Backward(lineage) {
		if taxon.Rank == "species" {
			return taxon
		}
	}
	return taxonomy.Taxon{}
}
