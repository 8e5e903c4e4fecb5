package database

// This file splits a species by locus, and puts its contigs together again for an update.

import (
	"cmp"
	"slices"

	"github.com/dawgma/dawgma/internal/index"
	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/graph"
	"github.com/dawgma/dawgma/internal/store/minimizer"
	"github.com/dawgma/dawgma/refindex/internal/shardplan"
	"github.com/dawgma/dawgma/refindex/internal/tiles"
)

// A piece is some or all of a contig.
type piece struct {
	index.Piece
	name string
	seq  *dna.Sequence
}

// allowsBorders reports whether species may be split by locus. A border is one base shorter than the
// dictionary's keys, so no key can cross one. The same must hold for the shortest matches and for probes, so
// both must be as long as the keys. Probes are longer than K if matches of K bases arise by chance.
func (p *planner) allowsBorders() bool {
	return p.MinMatch == minimizer.KFor(p.MinMatch) && p.MinMatch > graph.ChanceLength(p.symbols)
}

// split divides some genomes by locus, and returns their parts. Each genome must be one contig range. Their
// pieces are added to the sequence cache.
func (p *planner) split(genomes []ContigRange, group shardplan.Group) ([]PlannedPart, error) {
	p.Step("dividing a species among parts", 0, 0)
	cache, parts := sequenceCache{p.sequenceCache.file}, make([]PlannedPart, group.Loci)
	number := p.freeSplit()
	for i := range parts {
		parts[i] = PlannedPart{Memory: group.Memory, Split: number}
	}
	source := cache.genomesOf(p.ctx, slices.Collect(slices.Chunk(genomes, 1)))
	err := tiles.Divide(source, p.MinMatch, group.Kmers, group.Loci, func(g int, runs [][]tiles.Portion) error {
		cutter := contigCutter{borderLength: p.MinMatch - 1, runs: runs, pieces: make([][]piece, len(parts))}
		err := cache.each(genomes[g], cutter.cut)
		for i, pieces := range cutter.pieces {
			err = cmp.Or(err, p.addPieces(&parts[i], genomes[g].Genome, pieces))
		}
		return err
	})
	parts = slices.DeleteFunc(parts, func(part PlannedPart) bool { return len(part.ContigRanges) == 0 })
	return parts, cmp.Or(err, p.sequenceCache.out.Flush())
}

// addPieces gives a part some pieces of a genome, as a new contig range.
func (p *planner) addPieces(part *PlannedPart, genome int, pieces []piece) (err error) {
	if len(pieces) == 0 {
		return nil
	}
	p.sequenceCache.begin(genome, 0)
	for _, piece := range pieces {
		err = cmp.Or(err, p.sequenceCache.addPiece(piece, p.MinMatch-1))
	}
	part.ContigRanges = append(part.ContigRanges, p.sequenceCache.last())
	return err
}

// freeSplit returns a number that no other split species of the database has.
func (p *planner) freeSplit() int {
	for _, part := range p.kept {
		p.lastSplit = max(p.lastSplit, part.Split)
	}
	p.lastSplit++
	return p.lastSplit
}

// A contigCutter cuts the contigs of one genome in turn.
type contigCutter struct {
	borderLength int
	runs         [][]tiles.Portion // These are the portions of each ACGT run that is still to be cut.
	pieces       [][]piece         // These are the pieces so far, for each part.

	contig, before, part int
}

// cut divides the next contig into pieces. A contig without an unambiguous base goes to the same part as the
// next ACGT run or, at the end of the genome, as the last one.
func (c *contigCutter) cut(name string, seq *dna.Sequence) error {
	next := piece{Piece: index.Piece{Contig: c.contig, Before: c.before}, name: name}
	finish := func(end int) {
		next.seq = dna.SequenceOf(seq.AppendLetters(nil, next.Offset, end))
		c.pieces[c.part] = append(c.pieces[c.part], next)
	}
	if len(c.runs) > 0 {
		c.part = c.runs[0][0].Part
	}
	for run := range seq.Runs() {
		for _, portion := range c.runs[0] {
			if start := run.Start + portion.Offset; portion.Part != c.part {
				next.Continues = portion.Offset > 0
				if next.Continues {
					finish(start + c.borderLength)
				} else {
					finish(start)
				}
				next.Piece = index.Piece{Contig: c.contig, Offset: start, Before: c.before + portion.Offset, Follows: next.Continues}
				c.part = portion.Part
			}
		}
		c.runs, c.before = c.runs[1:], c.before+run.End-run.Start
	}
	finish(seq.Length)
	c.contig++
	return nil
}

// assemble joins the pieces in some contig ranges into whole genomes, and adds those to the sequence cache.
func (p *planner) assemble(ranges []ContigRange) error {
	slices.SortStableFunc(ranges, func(a, b ContigRange) int { return a.Genome - b.Genome })
	cache := sequenceCache{p.sequenceCache.file}
	for _, ofGenome := range byGenome(ranges) {
		var pieces []piece
		for _, contigRange := range ofGenome {
			err := cache.eachPiece(contigRange, func(read piece) error {
				read.seq = &dna.Sequence{Bases: slices.Clone(read.seq.Bases), Length: read.seq.Length, Gaps: slices.Clone(read.seq.Gaps)}
				pieces = append(pieces, read)
				return p.ctx.Err()
			})
			if err != nil {
				return err
			}
		}
		slices.SortFunc(pieces, func(a, b piece) int { return cmp.Or(a.Contig-b.Contig, a.Offset-b.Offset) })
		p.sequenceCache.begin(ofGenome[0].Genome, 0)
		var letters []byte
		for i, piece := range pieces {
			letters = piece.seq.AppendLetters(letters[:piece.Offset], 0, piece.seq.Length)
			if i+1 < len(pieces) && pieces[i+1].Contig == piece.Contig {
				continue
			}
			if err := p.sequenceCache.add(piece.name, dna.SequenceOf(letters)); err != nil {
				return err
			}
		}
	}
	return nil
}

// byGenome groups contig ranges that are in order of genome.
func byGenome(ranges []ContigRange) (groups [][]ContigRange) {
	for first, end := 0, 1; first < len(ranges); end++ {
		if end == len(ranges) || ranges[end].Genome != ranges[first].Genome {
			groups, first = append(groups, ranges[first:end]), end
		}
	}
	return groups
}
