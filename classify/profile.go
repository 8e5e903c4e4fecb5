package classify

import (
	"github.com/dawgma/dawgma/internal/store/mem"
	"github.com/dawgma/dawgma/refindex"
)

// A Profile counts the calls of a sample. It does not depend on their order.
type Profile struct {
	index        *refindex.Index
	taxa         []refindex.Taxon
	direct       []int // by taxon
	unclassified int
	// classes counts reads by pseudo-alignment, keyed by the bytes of its
	// genome numbers. It is nil unless abundances are wanted.
	classes map[string]*int
}

// NewProfile returns an empty profile. With abundances, it also counts what
// Abundances needs, in memory that grows with the distinct pseudo-alignments.
func NewProfile(index *refindex.Index, abundances bool) *Profile {
	p := &Profile{index: index, taxa: index.Taxa()}
	if p.direct = make([]int, len(p.taxa)); abundances {
		p.classes = map[string]*int{}
	}
	return p
}

// Add counts calls.
func (p *Profile) Add(calls []Call) {
	for i := range calls {
		if calls[i].Taxon == Unclassified {
			p.unclassified++
			continue
		}
		if p.direct[calls[i].Taxon]++; p.classes != nil {
			*p.class(mem.Bytes(calls[i].Genomes))++
		}
	}
}

func (p *Profile) class(key []byte) *int {
	reads := p.classes[string(key)]
	if reads == nil {
		reads = new(int)
		p.classes[string(key)] = reads
	}
	return reads
}

// Merge adds the counts of a profile that was made in the same way.
func (p *Profile) Merge(other *Profile) {
	p.unclassified += other.unclassified
	for taxon, reads := range other.direct {
		p.direct[taxon] += reads
	}
	for key, reads := range other.classes {
		*p.class([]byte(key)) += *reads
	}
}

// Unclassified returns the number of reads without a call.
func (p *Profile) Unclassified() int { return p.unclassified }

// Reads returns, by place in Index.Taxa, the reads called to each taxon itself
// and to its whole clade.
func (p *Profile) Reads() (direct, clade []int) {
	direct, clade = append(direct, p.direct...), append(clade, p.direct...)
	for taxon := len(clade) - 1; taxon > 0; taxon-- {
		clade[p.taxa[taxon].Parent] += clade[taxon]
	}
	return direct, clade
}
