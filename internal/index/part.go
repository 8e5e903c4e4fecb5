package index

import (
	"errors"
	"fmt"
	"sync"
	"sync/atomic"

	"github.com/dawgma/dawgma/internal/index/taxonomy"
	"github.com/dawgma/dawgma/internal/store/graph"
	"github.com/dawgma/dawgma/internal/store/indexfile"
	"github.com/dawgma/dawgma/internal/store/tiling"
)

// A Part is one CDAWG, with the names of its sequences. It is either a whole index file or one file of a database. A
// part of a database has no Catalog of its own, and must be loaded with Load before it is searched.
type Part struct {
	Shard
	Path    string // This is empty if the part was built in memory.
	File    *indexfile.File
	Graph   *graph.Graph
	Tiling  *tiling.Tiling
	Contigs Contigs
	Place

	stored *lazyPart // It is nil unless the part is in a database.

	membersOnce   sync.Once
	members       *Members
	bordersOnce   sync.Once
	borders       partBorders
	runStartsOnce sync.Once
	runStarts     []int // It has, by run, the unambiguous bases of its genome before it.
}

// A Place says how a part fits into its set. It is known before the part is loaded.
type Place struct {
	// Number is the part's place in the set's Parts.
	Number int
	// Genomes lists the part's genomes by their numbers in the set's catalog, in ascending order. An index into this
	// list is called the genome's rank.
	Genomes []uint32
	// Taxa has the node in Tree of each of those genomes, and Top is their common ancestor.
	Taxa []int32
	Top  int32
	Tree *taxonomy.Tree
	// Spanning has the ranks of the genomes that have further contigs in other parts.
	Spanning []int
	// Split identifies the species that is split by locus over this part and others. It is 0 for any other part.
	Split int

	set *Set
}

// A lazyPart is what a part of a database needs to be loaded. Until then, the part has
// only its Path, Checksum and Place.
type lazyPart struct {
	database *Database
	*StoredPart

	mapOnce, verifyOnce sync.Once
	mapErr, verifyErr   error
	// isLoaded says that Load has succeeded. isVerified says that Visit has verified the file, in a mapping that is
	// since gone.
	isLoaded, isVerified atomic.Bool
}

// NewParts returns the parts, not yet loaded, with the genome numbers of the
// database's own catalog.
func (d *Database) NewParts() []*Part {
	parts := make([]*Part, len(d.Parts))
	partsWith := make([]int32, len(d.Catalog.Genomes))
	for i := range d.Parts {
		s := d.newPart(&d.Parts[i])
		s.Split = d.Parts[i].Split
		for _, portion := range d.Parts[i].Portions {
			if genome := uint32(portion.Genome); len(s.Genomes) == 0 || s.Genomes[len(s.Genomes)-1] != genome {
				s.Genomes = append(s.Genomes, genome)
				partsWith[genome]++
			}
		}
		parts[i] = s
	}
	for _, s := range parts {
		for i, genome := range s.Genomes {
			if partsWith[genome] > 1 {
				s.Spanning = append(s.Spanning, i)
			}
		}
	}
	return parts
}

func (d *Database) newPart(part *StoredPart) *Part {
	return &Part{Shard: Shard{Checksum: part.Checksum}, Path: d.Path(part.StoredFile), stored: &lazyPart{database: d, StoredPart: part}}
}

// LoadContigs makes the part's Contigs usable. It reads little else.
func (s *Part) LoadContigs() error {
	if s.stored == nil {
		return nil
	}
	s.stored.mapOnce.Do(func() { s.stored.mapErr = s.mapPart() })
	return s.stored.mapErr
}

func (s *Part) mapPart() error {
	file, err := s.stored.database.open(s.stored.StoredFile)
	if err != nil {
		return err
	}
	s.File = file
	err = s.bind()
	if err == nil && (s.Graph.Genomes != len(s.Genomes) || s.Contigs.Lengths.Len() != s.stored.contigs() || s.Contigs.ArePieces() != (s.Split != 0)) {
		err = fmt.Errorf("%w: it has other genomes than the manifest lists", indexfile.ErrDamaged)
	}
	return s.blame(err)
}

func (p *StoredPart) contigs() (count int) {
	for _, portion := range p.Portions {
		count += portion.Contigs
	}
	return count
}

// Load makes all of the part usable: a part is mapped and verified the first time.
// It is safe for concurrent use.
func (s *Part) Load() error {
	if err := s.LoadContigs(); err != nil || s.stored == nil {
		return err
	}
	s.stored.verifyOnce.Do(func() {
		s.stored.verifyErr = s.blame(s.verifyGraph())
		s.stored.isLoaded.Store(s.stored.verifyErr == nil)
	})
	return s.stored.verifyErr
}

func (s *Part) blame(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", s.Path, err)
}

// Visit maps and verifies a part of a database afresh, calls use with that copy, and unmaps it afterwards. So a search
// in little memory holds only one part at a time.
func (s *Part) Visit(use func(*Part) error) error { return s.visit((*Part).Load, use) }

// Peek is like Visit, but cheaper for a caller that reads little. It uses the part itself if that is loaded, and does
// not verify a file again that has been visited before.
func (s *Part) Peek(use func(*Part) error) error {
	switch {
	case s.stored == nil || s.stored.isLoaded.Load():
		return use(s)
	case s.stored.isVerified.Load():
		return s.visit((*Part).LoadContigs, use)
	}
	return s.Visit(use)
}

func (s *Part) visit(load, use func(*Part) error) error {
	visited := s.stored.database.newPart(s.stored.StoredPart)
	visited.Place = s.Place
	err := load(visited)
	if err == nil {
		s.stored.isVerified.Store(true)
		err = use(visited)
	}
	return errors.Join(err, visited.Close())
}

// Close unmaps the part, if it is mapped.
func (s *Part) Close() error {
	if s.File == nil {
		return nil
	}
	return s.File.Close()
}

// A Holding says that the contigs [From, To) of a part are consecutive contigs of one genome. FirstContig is the place
// of the first among that genome's contigs.
type Holding struct {
	*Part
	From, To    int
	FirstContig int
}

// holdings calls visit with the set's number of each genome in the part, and
// each stretch of its contigs there, in the part's order.
func (s *Part) holdings(visit func(genome uint32, h Holding)) {
	if s.stored == nil {
		for g, genome := range s.Genomes {
			from, to := s.Contigs.FirstContigs.Span(g)
			visit(genome, Holding{Part: s, From: from, To: to})
		}
		return
	}
	g, from := 0, 0
	for i, portion := range s.stored.Portions {
		if i > 0 && portion.Genome != s.stored.Portions[i-1].Genome {
			g++
		}
		visit(s.Genomes[g], Holding{s, from, from + portion.Contigs, portion.FirstContig})
		from += portion.Contigs
	}
}
