package index

import (
	"errors"
	"fmt"
	"sync"

	"github.com/dawgma/dawgma/internal/store/indexfile"
)

// A lazyPart makes a Shard a part of a database. Until it is loaded, such a shard
// has only its Path, Checksum, Genomes and Spans.
type lazyPart struct {
	database *Database
	*StoredPart

	mapOnce, verifyOnce sync.Once
	mapErr, verifyErr   error
}

// Shards returns the parts, not yet loaded, with the genome numbers of the
// database's own catalog.
func (d *Database) Shards() []*Shard {
	parts := make([]*Shard, len(d.Parts))
	partsWith := make([]int32, len(d.Catalog.Genomes))
	for i := range d.Parts {
		s := d.newShard(&d.Parts[i])
		for _, portion := range d.Parts[i].Portions {
			if genome := uint32(portion.Genome); len(s.Genomes) == 0 || s.Genomes[len(s.Genomes)-1] != genome {
				s.Genomes = append(s.Genomes, genome)
				partsWith[genome]++
			}
		}
		parts[i] = s
	}
	for _, s := range parts {
		for _, genome := range s.Genomes {
			s.Spans = s.Spans || partsWith[genome] > 1
		}
	}
	return parts
}

func (d *Database) newShard(part *StoredPart) *Shard {
	return &Shard{Member: Member{Checksum: part.Checksum}, Path: d.Path(part.StoredFile), part: &lazyPart{database: d, StoredPart: part}}
}

// IsPart reports whether the shard is a part of a database.
func (s *Shard) IsPart() bool { return s.part != nil }

// LoadContigs makes the shard's Catalog and Contigs usable. It reads little else.
func (s *Shard) LoadContigs() error {
	if s.part == nil {
		return nil
	}
	s.part.mapOnce.Do(func() { s.part.mapErr = s.mapPart() })
	return s.part.mapErr
}

func (s *Shard) mapPart() error {
	file, err := s.part.database.open(s.part.StoredFile)
	if err != nil {
		return err
	}
	s.File = file
	err = s.bind()
	if err == nil && (len(s.Catalog.Genomes) != len(s.Genomes) || s.Contigs.Lengths.Len() != s.part.contigs()) {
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

// Load makes all of the shard usable: a part is mapped and verified the first time.
// It is safe for concurrent use.
func (s *Shard) Load() error {
	if err := s.LoadContigs(); err != nil || s.part == nil {
		return err
	}
	s.part.verifyOnce.Do(func() { s.part.verifyErr = s.blame(s.verifyGraph()) })
	return s.part.verifyErr
}

func (s *Shard) blame(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", s.Path, err)
}

// Visit calls use with a loaded copy of a part, and unmaps that afterwards.
func (s *Shard) Visit(use func(*Shard) error) error {
	visited := s.part.database.newShard(s.part.StoredPart)
	visited.Genomes = s.Genomes
	visited.Spans = s.Spans
	err := visited.Load()
	if err == nil {
		err = use(visited)
	}
	return errors.Join(err, visited.Close())
}

// Close unmaps the shard, if it is mapped.
func (s *Shard) Close() error {
	if s.File == nil {
		return nil
	}
	return s.File.Close()
}

// A Holding says that the contigs [From, To) of a shard are those of a genome from
// FirstContig on.
type Holding struct {
	*Shard
	From, To    int
	FirstContig int
}

// holdings calls visit with the set's number of each genome in the shard, and
// each stretch of its contigs there, in the shard's order.
func (s *Shard) holdings(visit func(genome uint32, h Holding)) {
	if s.part == nil {
		for g, genome := range s.Genomes {
			from, to := s.Contigs.FirstContigs.Span(g)
			visit(genome, Holding{Shard: s, From: from, To: to})
		}
		return
	}
	g, from := 0, 0
	for i, portion := range s.part.Portions {
		if i > 0 && portion.Genome != s.part.Portions[i-1].Genome {
			g++
		}
		visit(s.Genomes[g], Holding{s, from, from + portion.Contigs, portion.FirstContig})
		from += portion.Contigs
	}
}

// placeInGenome returns the number of one of the shard's contigs among those of its genome.
func (s *Shard) placeInGenome(contig int) (place int) {
	s.holdings(func(_ uint32, h Holding) {
		if h.From <= contig && contig < h.To {
			place = h.FirstContig + contig - h.From
		}
	})
	return place
}
