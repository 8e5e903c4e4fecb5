package search

import (
	"math"
	"slices"

	"github.com/dawgma/dawgma/internal/fileio/record"
	"github.com/dawgma/dawgma/internal/index"
	"github.com/dawgma/dawgma/msengine"
)

// stitching gathers the extents that the parts of split species find in the reads of a block.
type stitching struct {
	stitcher index.Stitcher
	found    []readExtent
	ofRead   []msengine.Extent
	genomes  []uint32 // It has the genomes of found, which must outlast the answers that they came in.
}

type readExtent struct {
	read int
	msengine.Extent
}

func (s *stitching) reset() { s.found, s.genomes = s.found[:0], s.genomes[:0] }

func (s *stitching) add(read int, extents []msengine.Extent) {
	for _, extent := range extents {
		s.genomes = append(s.genomes, extent.Genomes...)
		extent.Genomes = s.genomes[len(s.genomes)-len(extent.Genomes):]
		s.found = append(s.found, readExtent{read, extent})
	}
}

// stitch gives a block its matches across borders.
func (s *stitching) stitch(b *Block, catalog *index.Catalog) {
	b.Crossed.Reset()
	s.stitcher.Reset()
	slices.SortStableFunc(s.found, func(a, b readExtent) int { return a.read - b.read })
	for read, rest := 0, s.found; read < b.Fragments*b.Mates && len(s.found) > 0; read++ {
		for s.ofRead = s.ofRead[:0]; len(rest) > 0 && rest[0].read == read; rest = rest[1:] {
			s.ofRead = append(s.ofRead, rest[0].Extent)
		}
		b.Crossed.Items = s.stitcher.AppendStitched(b.Crossed.Items, s.ofRead, catalog)
		b.Crossed.EndList()
	}
}

// StitchAgain finds the matches across borders of a block whose MEMs have come from Files, which
// do not hold their genomes.
func (s *Searcher) StitchAgain(b *Block) error {
	s.stitching.reset()
	for _, part := range s.parts {
		if part.Split == 0 {
			continue
		}
		if err := part.Load(); err != nil {
			return err
		}
		s.part.TurnTo(part)
		extents := s.part.Extents(b.Reads)
		for read := range extents.Ends {
			s.stitching.add(read, extents.At(read))
		}
	}
	s.stitching.stitch(b, s.classifier.Rule.Catalog)
	return nil
}

// appendExtents appends the extents of a read as fields of a record, for the spool.
func appendExtents(dst []byte, extents []msengine.Extent) []byte {
	dst = record.Append(dst, len(extents))
	for _, e := range extents {
		dst = record.AppendAscending(record.Append(dst, e.Start, e.End, e.Border), e.Genomes)
	}
	return dst
}

// decodeExtents undoes appendExtents, and makes a list of the result. Few reads have any.
func decodeExtents(dst *msengine.Lists[msengine.Extent], r *record.Reader) {
	for range r.Count() {
		dst.Items = append(dst.Items, msengine.Extent{Start: r.Int(math.MaxInt32), End: r.Int(math.MaxInt32), Border: r.Int(math.MaxInt32), Genomes: r.Ascending(nil, math.MaxInt32)})
	}
	dst.EndList()
}
