package index

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/dawgma/dawgma/internal/index/taxonomy"
)

// A Shard is what a set knows of an index file or a database without opening it.
type Shard struct {
	Checksum string   `json:"checksum"`
	Catalog  *Catalog `json:"catalog"`
}

// Same reports whether both are the same shard.
func (s Shard) Same(other Shard) bool { return s.Checksum == other.Checksum }

// A Set is all the shards of one collection. Mostly that is a single index file or database. A job that works on some
// of the shards opens only those, and one that merges results opens none.
type Set struct {
	*Catalog
	Shards []Shard // These are in order of checksum.
	// Parts has the open index files, and then the parts of each open database.
	Parts Parts
	// Derived caches what searches compute from the set, so that each further sample can reuse it.
	Derived sync.Map

	databases    []*Database
	closed       atomic.Bool
	holdingsOnce sync.Once
	holdings     [][]Holding // by genome
}

// NewSet returns the set of some shards, with the given index files and databases of it open.
func NewSet(shards []Shard, files []*Part, databases ...*Database) (*Set, error) {
	s := &Set{Shards: slices.Clone(shards), databases: databases}
	slices.SortFunc(s.Shards, func(a, b Shard) int { return strings.Compare(a.Checksum, b.Checksum) })
	if err := s.mergeCatalogs(); err != nil {
		return nil, err
	}
	var admitted []Shard
	admit := func(shard Shard, path string, parts ...*Part) error {
		if !slices.ContainsFunc(shards, shard.Same) {
			return fmt.Errorf("%s is not a shard of this set", path)
		}
		if slices.ContainsFunc(admitted, shard.Same) {
			return fmt.Errorf("shard %s is given twice", path)
		}
		admitted = append(admitted, shard)
		for _, part := range parts {
			s.add(part, shard.Catalog)
		}
		return nil
	}
	for _, file := range files {
		file.Genomes = make([]uint32, len(file.Catalog.Genomes))
		for g := range file.Genomes {
			file.Genomes[g] = uint32(g)
		}
		if err := admit(file.Shard, file.Path, file); err != nil {
			return nil, err
		}
	}
	for _, database := range databases {
		if err := admit(database.Shard(), database.Dir, database.NewParts()...); err != nil {
			return nil, err
		}
	}
	return s, nil
}

// add appends a part to the set. It translates the part's Genomes from numbers in its shard's catalog to numbers in the
// set's.
func (s *Set) add(part *Part, shard *Catalog) {
	part.Number, part.Tree, part.set = len(s.Parts), s.Tree, s
	s.Parts = append(s.Parts, part)
	part.Taxa = make([]int32, len(part.Genomes))
	for g, genome := range part.Genomes {
		if len(s.Shards) > 1 {
			place, _ := s.Find(shard.Genomes[genome].Name)
			part.Genomes[g] = uint32(place)
		}
		part.Taxa[g] = s.Genomes[part.Genomes[g]].Taxon
	}
	part.Top = s.Tree.LCA(slices.Min(part.Taxa), slices.Max(part.Taxa))
}

// mergeCatalogs sets the set's catalog to the union of those of its shards.
func (s *Set) mergeCatalogs() error {
	if len(s.Shards) == 1 && s.Shards[0].Catalog != nil {
		s.Catalog = s.Shards[0].Catalog
		return nil
	}
	if len(s.Shards) == 0 {
		return errors.New("there is no shard")
	}
	var genomes []Genome
	var lineages []taxonomy.Lineage
	symbols := 0
	for _, shard := range s.Shards {
		if shard.Catalog == nil {
			return fmt.Errorf("shard %s has no catalog", shard.Checksum)
		}
		if first := s.Shards[0].Catalog; shard.Catalog.MinMatch != first.MinMatch {
			return fmt.Errorf("the shards do not make one set: %s, but %s. Build them all with the same --min-match",
				first.describeKind(), shard.Catalog.describeKind())
		}
		genomes = append(genomes, shard.Catalog.Genomes...)
		symbols += shard.Catalog.Symbols
		lineages = append(lineages, shard.Catalog.lineages()...)
	}
	merged, _, err := NewCatalog(genomes, lineages, symbols)
	if err == nil {
		err = keepCountedIDs(merged.Tree, s.Shards)
	}
	if err != nil {
		return fmt.Errorf("the shards do not make one set: %w", err)
	}
	merged.MinMatch = s.Shards[0].Catalog.MinMatch
	s.Catalog = merged
	return nil
}

func (c *Catalog) lineages() (lineages []taxonomy.Lineage) {
	for _, genome := range c.Genomes {
		lineages = append(lineages, c.Tree.Lineage(genome.Taxon))
	}
	return lineages
}

func (c *Catalog) describeKind() string {
	if c.MinMatch == 0 {
		return fmt.Sprintf("the one with genome %q is a full index", c.Genomes[0].Name)
	}
	return fmt.Sprintf("the one with genome %q is pruned at %d bases", c.Genomes[0].Name, c.MinMatch)
}

// Holdings returns where the open parts have a genome's contigs, in their order.
func (s *Set) Holdings(genome int) []Holding {
	s.holdingsOnce.Do(func() {
		s.holdings = make([][]Holding, len(s.Genomes))
		for _, part := range s.Parts {
			part.holdings(func(genome uint32, h Holding) { s.holdings[genome] = append(s.holdings[genome], h) })
		}
		for _, held := range s.holdings {
			slices.SortFunc(held, func(a, b Holding) int { return a.FirstContig - b.FirstContig })
		}
	})
	return s.holdings[genome]
}

// Close unmaps the open parts. The catalog stays usable.
func (s *Set) Close() error {
	wasClosed := s.closed.Swap(true)
	if wasClosed {
		return nil
	}
	return CloseAll(s.Parts, s.databases)
}

// CloseAll unmaps the given parts and databases.
func CloseAll(parts []*Part, databases []*Database) (err error) {
	for _, part := range parts {
		err = errors.Join(err, part.Close())
	}
	for _, database := range databases {
		err = errors.Join(err, database.Close())
	}
	return err
}
