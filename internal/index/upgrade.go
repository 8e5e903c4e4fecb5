package index

import (
	"cmp"
	"slices"

	"github.com/dawgma/dawgma/internal/index/taxonomy"
)

// This file fills in, when an index is opened, what earlier releases did not store.

// lacksAmbiguous reports whether the catalog was stored without its genomes' counts
// of ambiguous bases, though it has such bases.
func (c *Catalog) lacksAmbiguous() bool {
	known := 0
	for _, genome := range c.Genomes {
		known += genome.Known()
	}
	return 2*known != c.Symbols
}

// deriveAmbiguous counts ambiguous bases from the ACGT runs, if the catalog lacks them.
// The graph must have been verified.
func (s *Part) deriveAmbiguous() {
	if !s.Catalog.lacksAmbiguous() {
		return
	}
	for g := range s.Catalog.Genomes {
		genome := &s.Catalog.Genomes[g]
		genome.Ambiguous = genome.Length
		from, to := s.Contigs.FirstContigs.Span(g)
		end := s.Contigs.FirstRuns.At(to)
		for run := s.Contigs.FirstRuns.At(from); run < end; run++ {
			genome.Ambiguous -= s.Graph.RunLengths.At(2 * run)
		}
	}
}

// deriveAmbiguous counts ambiguous bases from the portions, if the catalog lacks them.
func (m *Manifest) deriveAmbiguous() {
	if m.FilterOnly || !m.Catalog.lacksAmbiguous() {
		return
	}
	genomes := m.Catalog.Genomes
	for g := range genomes {
		genomes[g].Ambiguous = genomes[g].Length
	}
	for _, part := range m.Parts {
		for _, portion := range part.Portions {
			genomes[portion.Genome].Ambiguous -= portion.Symbols / 2
		}
	}
}

// hasCountedIDs reports whether the local taxids are the consecutive ones that a catalog gets if it stores none.
func (c *Catalog) hasCountedIDs() bool { return slices.Equal(c.Tree.LocalIDs(), c.Tree.CountedIDs()) }

// keepCountedIDs keeps the taxids of older shards stable. Such shards store no local taxids, so their taxa are numbered
// consecutively over all those shards together. It gives the merged tree those numbers.
func keepCountedIDs(merged *taxonomy.Tree, shards []Shard) error {
	var lineages []taxonomy.Lineage
	for _, shard := range shards {
		if shard.Catalog.hasCountedIDs() {
			lineages = append(lineages, shard.Catalog.lineages()...)
		}
	}
	counted, _, err := taxonomy.New(lineages)
	if err != nil {
		return err
	}
	return cmp.Or(counted.SetLocalIDs(counted.CountedIDs()), merged.KeepIDs(counted))
}
