package classify

import (
	"math"
	"slices"

	"github.com/dawgma/dawgma/classify/internal/abundance"
	"github.com/dawgma/dawgma/refindex"
)

// A Profile counts the calls of a sample. It does not depend on their order.
type Profile struct {
	// Amplicon says that the reads are of marker genes or tiled amplicons, of which a longer
	// genome gives no more. It must be set before Estimate is called.
	Amplicon bool

	catalog      *refindex.Catalog
	direct       []int // These are by taxon.
	unclassified int

	// These serve abundances. classes is nil unless those are wanted.
	classes        *abundance.Sample
	points, qgrams int // They sum the best scores, and the most that those could be.
	chance         int
}

// NewProfile returns an empty profile. With abundances, it also counts what
// Estimate needs, in memory that does not grow past about 100 MB.
func NewProfile(catalog *refindex.Catalog, abundances bool) *Profile {
	p := &Profile{catalog: catalog, direct: make([]int, len(catalog.Tree.Nodes))}
	if abundances {
		p.classes = abundance.NewSample(len(catalog.Genomes))
		p.chance = catalog.ChanceLength()
	}
	return p
}

// Add counts calls.
func (p *Profile) Add(calls []Call) {
	for i := range calls {
		if calls[i].Node == Unclassified {
			p.unclassified++
			continue
		}
		p.direct[calls[i].Node]++
		if p.classes != nil {
			p.addToClasses(&calls[i])
		}
	}
}

func (p *Profile) addToClasses(call *Call) {
	p.classes.Add(call.Genomes, call.RunnersUp)
	p.points += call.Score
	for _, mate := range call.Mates {
		p.qgrams += max(mate.Length-p.chance, 0)
	}
}

// nearOdds returns the chance that a base is read as one given other base. It takes every
// q-gram that the best genomes lack for the work of scattered errors.
func (p *Profile) nearOdds() float64 {
	if p.points == 0 || p.points >= p.qgrams {
		return 0
	}
	return math.Log(float64(p.qgrams)/float64(p.points)) / float64(p.chance+1) / 3
}

// Merge adds the counts of a profile that was made in the same way.
func (p *Profile) Merge(other *Profile) {
	p.unclassified += other.unclassified
	for taxon, reads := range other.direct {
		p.direct[taxon] += reads
	}
	if p.classes != nil && other.classes != nil {
		p.classes.Merge(other.classes)
		p.points += other.points
		p.qgrams += other.qgrams
	}
}

// Reads returns, by place in the catalog's tree, the reads called to each taxon itself
// and to its whole clade; and those without a call.
func (p *Profile) Reads() (direct, clade []int, unclassified int) {
	direct = slices.Clone(p.direct)
	clade = slices.Clone(p.direct)
	for taxon := len(clade) - 1; taxon > 0; taxon-- {
		clade[p.catalog.Tree.Nodes[taxon].Parent] += clade[taxon]
	}
	return direct, clade, p.unclassified
}
