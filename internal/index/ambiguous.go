package index

// lacksAmbiguous reports whether the catalog was stored without its genomes' counts
// of ambiguous bases, though it has such bases.
func (c *Catalog) lacksAmbiguous() bool {
	known := 0
	for _, genome := range c.Genomes {
		known += genome.Known()
	}
	return 2*known != c.Symbols
}

// deriveAmbiguous counts ambiguous bases from the pieces, if the catalog lacks them.
// The graph must have been verified.
func (s *Shard) deriveAmbiguous() {
	if !s.Catalog.lacksAmbiguous() {
		return
	}
	for g := range s.Catalog.Genomes {
		genome := &s.Catalog.Genomes[g]
		genome.Ambiguous = genome.Length
		from, to := s.Contigs.FirstContigs.Span(g)
		end := s.Contigs.FirstRuns.At(to)
		for run := s.Contigs.FirstRuns.At(from); run < end; run++ {
			genome.Ambiguous -= s.Graph.PieceLengths.At(2 * run)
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
