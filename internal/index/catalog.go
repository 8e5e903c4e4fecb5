package index

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/dawgma/dawgma/internal/index/taxonomy"
	"github.com/dawgma/dawgma/internal/store/graph"
)

// A Genome is an entry of a Catalog.
type Genome struct {
	Name   string `json:"name"`
	Length int    `json:"length"` // This counts the bases of one strand, ambiguous ones included.
	Taxon  int32  `json:"taxon"`  // This is a place in the catalog's tree, and not a taxid.
	// Ambiguous counts the letters other than A, C, G, T and U. Older files do not store it. It is then derived when an
	// index file or a database is opened, but stays 0 in a set file or a partial result.
	Ambiguous int `json:"ambiguous,omitzero"`
	// Without a Role, the genome is an assembly by itself.
	Role   Role   `json:"role,omitzero"`
	Labels Labels `json:"labels,omitempty"`
}

// Known returns the number of bases of one strand that a read can match.
func (g Genome) Known() int { return g.Length - g.Ambiguous }

// A Catalog names the genomes of one shard or of a set. They are in order of
// name, so that no output depends on how they were split into shards.
type Catalog struct {
	Genomes []Genome
	Tree    *taxonomy.Tree
	Symbols int // This counts the unambiguous bases of both strands.
	// MinMatch is the shortest match that a pruned index finds, and 0 for a full one.
	MinMatch int
}

// NewCatalog sorts genomes and gives each the taxon that its lineage ends at.
// It also returns each genome's place in the catalog.
func NewCatalog(genomes []Genome, lineages []taxonomy.Lineage, symbols int) (*Catalog, []uint32, error) {
	tree, taxa, err := taxonomy.New(lineages)
	if err != nil {
		return nil, nil, err
	}
	c := &Catalog{Genomes: slices.Clone(genomes), Tree: tree, Symbols: symbols}
	for i := range c.Genomes {
		c.Genomes[i].Taxon = taxa[i]
	}
	slices.SortFunc(c.Genomes, func(a, b Genome) int { return strings.Compare(a.Name, b.Name) })
	if err := c.check(); err != nil {
		return nil, nil, err
	}
	places := make([]uint32, len(genomes))
	for i, genome := range genomes {
		place, _ := c.Find(genome.Name)
		places[i] = uint32(place)
	}
	return c, places, nil
}

// check reports an error unless there are genomes, in strict order of name, and each
// has a taxon in the tree.
func (c *Catalog) check() error {
	if len(c.Genomes) == 0 {
		return errors.New("there is no genome")
	}
	for i, genome := range c.Genomes {
		if i > 0 && c.Genomes[i-1].Name >= genome.Name {
			return fmt.Errorf("two genomes are named %q", genome.Name)
		}
		if genome.Taxon < 0 || int(genome.Taxon) >= len(c.Tree.Nodes) {
			return fmt.Errorf("genome %q has no taxon", genome.Name)
		}
	}
	return nil
}

// Species returns the number of taxa with the rank of species.
func (c *Catalog) Species() (count int) {
	for _, node := range c.Tree.Nodes {
		if node.Rank == "species" {
			count++
		}
	}
	return count
}

// ChanceLength returns the length up to which the genomes match a random read by chance.
func (c *Catalog) ChanceLength() int { return graph.ChanceLength(c.Symbols) }

// DefaultMinLength returns the length of the shortest match that counts in a call by default.
func (c *Catalog) DefaultMinLength() int { return max(c.ChanceLength()+graph.MatchExcess, c.MinMatch) }

// ProbeLength returns the length of the K-mers by which genomes are scored, where hits have
// minLength bases or more. It is the K of a pruned index, and for a full one the K that pruning
// would give it, so that both make the same calls.
func (c *Catalog) ProbeLength(minLength int) int {
	if c.MinMatch > c.ChanceLength() {
		return c.MinMatch
	}
	return min(graph.AutoMinMatch(c.Symbols), minLength)
}

// ErrPruned is the error of a search for strings that a pruned index has left out.
var ErrPruned = errors.New("the index is pruned")

// CheckLength returns ErrPruned, with the remedy, if the index has left out the
// matches of the given length.
func (c *Catalog) CheckLength(length int) error {
	if length >= c.MinMatch {
		return nil
	}
	return fmt.Errorf("%w to matches of %d bases or more, so it cannot find those of %d: "+
		"build it with a smaller --min-match, or use a full index, from dawgma build without --min-match",
		ErrPruned, c.MinMatch, length)
}

// Find returns the number of the genome with the given name.
func (c *Catalog) Find(name string) (int, bool) {
	return slices.BinarySearchFunc(c.Genomes, name, func(g Genome, name string) int { return strings.Compare(g.Name, name) })
}

type catalogJSON struct {
	Genomes  []Genome `json:"genomes"`
	Tree     []byte   `json:"tree"`
	Symbols  int      `json:"symbols"`
	MinMatch int      `json:"min_match,omitzero"`
	// LocalIDs has the tree's local taxids. It is left out if they equal Tree.CountedIDs, which a decoded tree has
	// anyway.
	LocalIDs []uint32 `json:"local_taxids,omitempty"`
}

// MarshalJSON gives the form in which index, set and partial files hold a catalog.
func (c *Catalog) MarshalJSON() ([]byte, error) {
	tree, err := c.Tree.AppendBinary(nil)
	if err != nil {
		return nil, err
	}
	stored := catalogJSON{Genomes: c.Genomes, Tree: tree, Symbols: c.Symbols, MinMatch: c.MinMatch}
	if !c.hasCountedIDs() {
		stored.LocalIDs = c.Tree.LocalIDs()
	}
	return json.Marshal(stored)
}

// UnmarshalJSON undoes MarshalJSON, and checks the result.
func (c *Catalog) UnmarshalJSON(data []byte) error {
	var stored catalogJSON
	if err := json.Unmarshal(data, &stored); err != nil {
		return err
	}
	tree, err := taxonomy.Decode(stored.Tree)
	if err == nil && stored.LocalIDs != nil {
		err = tree.SetLocalIDs(stored.LocalIDs)
	}
	if err != nil {
		return err
	}
	*c = Catalog{stored.Genomes, tree, stored.Symbols, stored.MinMatch}
	return c.check()
}
