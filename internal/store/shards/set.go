// Package shards is the inside of a refindex.Index: one or more graphs over
// disjoint genomes, and the names and taxonomy of them all.
package shards

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/dawgma/dawgma/internal/store/graph"
	"github.com/dawgma/dawgma/internal/store/indexfile"
	"github.com/dawgma/dawgma/internal/store/taxonomy"
)

// A Member is what a set knows of a shard without opening it.
type Member struct {
	Checksum string   `json:"checksum"`
	Catalog  *Catalog `json:"catalog"`
}

// A Shard is an open index file.
type Shard struct {
	Member
	Path    string // This is empty if the shard was built in memory.
	File    *indexfile.File
	Graph   *graph.Graph
	Contigs Contigs
	// Genomes maps the shard's genome numbers to the set's, and keeps their order.
	Genomes []uint32
}

// Renumber turns the shard's numbers of genomes into the set's.
func (s *Shard) Renumber(genomes []uint32) {
	// The map ascends, so if it leaves the last genome in place it leaves them all.
	if last := len(s.Genomes) - 1; int(s.Genomes[last]) != last {
		for i, genome := range genomes {
			genomes[i] = s.Genomes[genome]
		}
	}
}

// A Set is the shards of one collection. A job that works on some of them
// opens only those, and one that merges results opens none.
type Set struct {
	*Catalog
	Members []Member // These are in order of checksum.
	Open    []*Shard

	closed atomic.Bool
}

// ErrClosed is the error of searching a set whose files are no longer mapped.
var ErrClosed = errors.New("the index is closed")

// Close unmaps the open shards. Their names and taxonomy stay usable.
func (s *Set) Close() error {
	wasClosed := s.closed.Swap(true)
	if wasClosed {
		return nil
	}
	return CloseAll(s.Open)
}

// CloseAll unmaps the given shards.
func CloseAll(open []*Shard) (err error) {
	for _, shard := range open {
		err = errors.Join(err, shard.File.Close())
	}
	return err
}

// Err returns ErrClosed after Close, and nil before.
func (s *Set) Err() error {
	if s.closed.Load() {
		return ErrClosed
	}
	return nil
}

// MustBeOpen panics with ErrClosed after Close. It guards the methods that can
// return no error, which would otherwise read unmapped memory.
func (s *Set) MustBeOpen() {
	if err := s.Err(); err != nil {
		panic(err)
	}
}

// NewSet returns the set of members, with the given shards of it open.
func NewSet(members []Member, open []*Shard) (*Set, error) {
	s := &Set{Members: slices.Clone(members), Open: open}
	slices.SortFunc(s.Members, func(a, b Member) int { return strings.Compare(a.Checksum, b.Checksum) })
	if err := s.mergeCatalogs(); err != nil {
		return nil, err
	}
	for i, shard := range open {
		if !slices.ContainsFunc(members, shard.Same) {
			return nil, fmt.Errorf("%s is not a shard of this set", shard.Path)
		}
		if slices.ContainsFunc(open[:i], func(earlier *Shard) bool { return shard.Same(earlier.Member) }) {
			return nil, fmt.Errorf("shard %s is given twice", shard.Path)
		}
		shard.Genomes = make([]uint32, len(shard.Catalog.Genomes))
		for g, genome := range shard.Catalog.Genomes {
			place := g
			if len(members) > 1 {
				place, _ = s.Find(genome.Name)
			}
			shard.Genomes[g] = uint32(place)
		}
	}
	return s, nil
}

// Same reports whether both are the same shard.
func (m Member) Same(other Member) bool { return m.Checksum == other.Checksum }

// mergeCatalogs sets the set's catalog to the union of those of its members.
func (s *Set) mergeCatalogs() error {
	if len(s.Members) == 1 && s.Members[0].Catalog != nil {
		s.Catalog = s.Members[0].Catalog
		return nil
	}
	if len(s.Members) == 0 {
		return errors.New("there is no shard")
	}
	var genomes []Genome
	var lineages []taxonomy.Lineage
	symbols := 0
	for _, member := range s.Members {
		if member.Catalog == nil {
			return fmt.Errorf("shard %s has no catalog", member.Checksum)
		}
		if first := s.Members[0].Catalog; member.Catalog.MinMatch != first.MinMatch {
			return fmt.Errorf("the shards do not make one set: %s, but %s. Build them all with the same --min-match",
				first.describeKind(), member.Catalog.describeKind())
		}
		genomes = append(genomes, member.Catalog.Genomes...)
		symbols += member.Catalog.Symbols
		for _, genome := range member.Catalog.Genomes {
			lineages = append(lineages, member.Catalog.Tree.Lineage(genome.Taxon))
		}
	}
	merged, _, err := NewCatalog(genomes, lineages, symbols)
	if err != nil {
		return fmt.Errorf("the shards do not make one set: %w", err)
	}
	merged.MinMatch = s.Members[0].Catalog.MinMatch
	s.Catalog = merged
	return nil
}

func (c *Catalog) describeKind() string {
	if c.MinMatch == 0 {
		return fmt.Sprintf("the one with genome %q is a full index", c.Genomes[0].Name)
	}
	return fmt.Sprintf("the one with genome %q is pruned at %d bases", c.Genomes[0].Name, c.MinMatch)
}

// A Handle lets refindex.Index carry a Set for the module's other packages
// without exporting it.
type Handle struct{ set *Set }

// NewHandle wraps s.
func NewHandle(s *Set) Handle { return Handle{s} }

func (h Handle) unwrap() *Set { return h.set }

// Of returns the set of a value that embeds a Handle.
func Of(holder interface{ unwrap() *Set }) *Set { return holder.unwrap() }
