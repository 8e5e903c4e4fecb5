package index

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/dawgma/dawgma/internal/index/taxonomy"
	"github.com/dawgma/dawgma/internal/store/graph"
	"github.com/dawgma/dawgma/internal/store/indexfile"
)

// A Member is what a set knows of an index file or a database without opening it.
type Member struct {
	Checksum string   `json:"checksum"`
	Catalog  *Catalog `json:"catalog"`
}

// A Shard is an open index file, or a part of a database, which needs Load first.
type Shard struct {
	Member
	Path    string // This is empty if the shard was built in memory.
	File    *indexfile.File
	Graph   *graph.Graph
	Contigs Contigs
	// Genomes maps the shard's genome numbers to the set's, and keeps their order.
	Genomes []uint32
	// Spans says that some of its genomes have further contigs in other shards.
	Spans bool

	part *lazyPart

	runStartsOnce sync.Once
	runStarts     []int // It has, by run, the unambiguous bases of its genome before it.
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
	// Open has the index files, and then the parts of each of Databases.
	Open      []*Shard
	Databases []*Database
	// IsView says that Open is one part or none, and changes from search to search.
	IsView bool

	closed       atomic.Bool
	holdingsOnce sync.Once
	holdings     [][]Holding // by genome
}

// Database returns the database that is the whole set, or nil.
func (s *Set) Database() *Database {
	if len(s.Members) != 1 || len(s.Databases) != 1 {
		return nil
	}
	return s.Databases[0]
}

// NewView returns a set with the same genomes, taxonomy and size, for one
// goroutine that takes the parts in turn.
func (s *Set) NewView() *Set { return &Set{Catalog: s.Catalog, Members: s.Members, IsView: true} }

// TurnTo makes a loaded part the only open shard of a view.
func (s *Set) TurnTo(part *Shard) { s.Open = append(s.Open[:0], part) }

// Load loads every open shard.
func (s *Set) Load() error {
	if err := s.Err(); err != nil {
		return err
	}
	for _, shard := range s.Open {
		if err := shard.Load(); err != nil {
			return err
		}
	}
	return nil
}

// OpenChecksums returns those of the members that are open.
func (s *Set) OpenChecksums() (checksums []string) {
	for _, shard := range s.Open {
		if !shard.IsPart() {
			checksums = append(checksums, shard.Checksum)
		}
	}
	for _, database := range s.Databases {
		checksums = append(checksums, database.Checksum)
	}
	return checksums
}

// Holdings returns where the open shards have a genome's contigs, in their order.
func (s *Set) Holdings(genome int) []Holding {
	s.holdingsOnce.Do(func() {
		s.holdings = make([][]Holding, len(s.Genomes))
		for _, shard := range s.Open {
			shard.holdings(func(genome uint32, h Holding) { s.holdings[genome] = append(s.holdings[genome], h) })
		}
		for _, held := range s.holdings {
			slices.SortFunc(held, func(a, b Holding) int { return a.FirstContig - b.FirstContig })
		}
	})
	return s.holdings[genome]
}

// ErrClosed is the error of searching a set whose files are no longer mapped.
var ErrClosed = errors.New("the index is closed")

// Close unmaps the open shards. Their names and taxonomy stay usable.
func (s *Set) Close() error {
	wasClosed := s.closed.Swap(true)
	if wasClosed {
		return nil
	}
	return CloseAll(s.Open, s.Databases)
}

// CloseAll unmaps the given shards and databases.
func CloseAll(open []*Shard, databases []*Database) (err error) {
	for _, shard := range open {
		err = errors.Join(err, shard.Close())
	}
	for _, database := range databases {
		err = errors.Join(err, database.Close())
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

// NewSet returns the set of members, with the given index files and databases of it open.
func NewSet(members []Member, open []*Shard, databases ...*Database) (*Set, error) {
	s := &Set{Members: slices.Clone(members), Databases: databases}
	slices.SortFunc(s.Members, func(a, b Member) int { return strings.Compare(a.Checksum, b.Checksum) })
	if err := s.mergeCatalogs(); err != nil {
		return nil, err
	}
	var admitted []Member
	admit := func(member Member, path string, shards ...*Shard) error {
		if !slices.ContainsFunc(members, member.Same) {
			return fmt.Errorf("%s is not a shard of this set", path)
		}
		if slices.ContainsFunc(admitted, member.Same) {
			return fmt.Errorf("shard %s is given twice", path)
		}
		admitted = append(admitted, member)
		for _, shard := range shards {
			s.add(shard, member.Catalog)
		}
		return nil
	}
	for _, shard := range open {
		shard.Genomes = make([]uint32, len(shard.Catalog.Genomes))
		for g := range shard.Genomes {
			shard.Genomes[g] = uint32(g)
		}
		if err := admit(shard.Member, shard.Path, shard); err != nil {
			return nil, err
		}
	}
	for _, database := range databases {
		if err := admit(database.Member(), database.Dir, database.Shards()...); err != nil {
			return nil, err
		}
	}
	return s, nil
}

// add opens a shard whose Genomes are numbers in the catalog of its member.
func (s *Set) add(shard *Shard, member *Catalog) {
	s.Open = append(s.Open, shard)
	if len(s.Members) == 1 {
		return
	}
	for g, genome := range shard.Genomes {
		place, _ := s.Find(member.Genomes[genome].Name)
		shard.Genomes[g] = uint32(place)
	}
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
	var lineages, counted []taxonomy.Lineage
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
		if member.Catalog.hasCountedIDs() {
			counted = append(counted, lineages[len(lineages)-len(member.Catalog.Genomes):]...)
		}
	}
	merged, _, err := NewCatalog(genomes, lineages, symbols)
	if err == nil {
		err = keepCountedIDs(merged.Tree, counted)
	}
	if err != nil {
		return fmt.Errorf("the shards do not make one set: %w", err)
	}
	merged.MinMatch = s.Members[0].Catalog.MinMatch
	s.Catalog = merged
	return nil
}

// keepCountedIDs gives the lineages of the shards that store no local taxids the ids that a
// set of those shards has always had.
func keepCountedIDs(merged *taxonomy.Tree, lineages []taxonomy.Lineage) error {
	counted, _, err := taxonomy.New(lineages)
	if err != nil {
		return err
	}
	return cmp.Or(counted.SetLocalIDs(counted.CountedIDs()), merged.KeepIDs(counted))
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

func (h *Handle) wrap(s *Set) { h.set = s }

// Put gives a set to a value that embeds a Handle.
func Put(holder interface{ wrap(*Set) }, s *Set) { holder.wrap(s) }
