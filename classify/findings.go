package classify

import (
	"github.com/dawgma/dawgma/classify/internal/presence"
	shards "github.com/dawgma/dawgma/internal/index"
)

// A Verdict is a string that says why a finding is present or not.
type Verdict = presence.Verdict

const (
	// Present says that reads from all over the genome match it well.
	Present = presence.Present
	// Partial says that reads match well over a part of the genome. The finding is
	// present unless that part is small enough to be an element that others share.
	Partial = presence.Partial
	// Relative says that the reads are those of something near, at the identity given.
	Relative = presence.Relative
	// Shared says that another organism explains the reads.
	Shared = presence.Shared
	// TooFew says that there are too few reads to tell.
	TooFew = presence.TooFew
)

// A Finding says whether a species or a genome is in a sample. docs/calls.md has the model.
type Finding struct {
	// Taxon is the species, or the genome's taxon, as a place in Index.Taxa.
	Taxon int
	// Genome is the genome's number. For a species, it is that of its nearest genome.
	Genome  int
	Present bool
	// Reads counts the reads or pairs that fit it best, alone or with others, and
	// Depth is their bases over the genome's length.
	Reads int
	Depth float64
	// Breadth is the share of the genome that matches cover, and ExpectedBreadth
	// what they would cover if they were spread over all of it.
	Breadth, ExpectedBreadth float64
	// Identity is the percent identity of the sampled organism to the genome,
	// corrected for sequencing errors. It is NaN if there is too little to tell.
	Identity float64
	// Verdict says why it is present or not.
	Verdict Verdict
	// SharedWith is, if the verdict is Shared, the number of the genome that explains the reads.
	SharedWith int
}

// Presence has the findings of a sample, for all that has reads, with the most reads first.
type Presence struct {
	Species, Genomes []Finding
	// ErrorRate is the estimated share of the reads' bases that are wrong.
	ErrorRate float64
	// Tracks has, by the Taxon of each of Species, its reads in each hundredth of the
	// length of its genomes. A species whose reads have no known place is left out.
	Tracks map[int][]int
	// LooksLikeAmplicons says that most reads lie on a few short stretches, though the
	// survey was not one of amplicons.
	LooksLikeAmplicons bool

	catalog  *shards.Catalog
	groupOf  []int32 // by genome
	amplicon bool
}

// Presence returns the findings. No surveyor may be at work, and the index must
// still be open.
func (s *Survey) Presence() *Presence {
	found := s.survey.Judge(s.Amplicon)
	p := &Presence{ErrorRate: found.ErrorRate, Tracks: found.Tracks, LooksLikeAmplicons: found.LooksLikeAmplicons}
	p.catalog, p.groupOf, p.amplicon = s.catalog, s.survey.GroupOf, s.Amplicon
	for _, f := range found.Species {
		p.Species = append(p.Species, Finding(f))
	}
	for _, f := range found.Genomes {
		p.Genomes = append(p.Genomes, Finding(f))
	}
	return p
}
