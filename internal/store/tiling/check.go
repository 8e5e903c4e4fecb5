package tiling

import (
	"errors"
	"fmt"
	"slices"

	"github.com/dawgma/dawgma/internal/store/colour"
	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/graph"
)

// Check returns the first invariant of the graph or of its tiles that does not hold.
func (t *Tiling) Check() (err error) {
	g := t.Graph
	if err := g.Check(); err != nil || !g.HasJoints() {
		return err
	}
	defer graph.RecoverFault(&err)
	for genome := range g.Genomes {
		if t.Genomes.At(t.Ranks.At(genome)) != genome {
			return fmt.Errorf("genome %d shares its rank", genome)
		}
	}
	c := checker{Tiling: t, leavers: make([]uint64, colour.BitmapWords(g.Genomes)), passes: make([]int, g.RunLengths.Len()/2)}
	c.labels.TurnTo(g)
	for number, joint := range slices.Collect(g.EachJoint) {
		if g.JointNumber(joint) != number || g.JointNumber(g.Opposite(joint)) != number^1 {
			return fmt.Errorf("joint %d is not its opposite's opposite", number)
		}
		if err := c.checkJoint(joint); err != nil {
			return fmt.Errorf("joint %d: %w", number, err)
		}
	}
	return c.checkRuns()
}

type checker struct {
	*Tiling
	labels  graph.Labels
	tile    dna.Batch
	words   colour.Words
	leavers []uint64
	passes  []int // It counts, for each forward tile, the runs that have been seen to pass through it.
}

// checkJoint checks that no genome leaves a joint twice or is also a repeater there, and that its
// links spell each tile that leaves it, up to the tile's own exit.
func (c *checker) checkJoint(joint graph.Joint) error {
	g, number := c.Graph, c.Graph.JointNumber(joint)
	clear(c.leavers)
	if id, areAny := g.Repeaters(joint); areAny {
		repeaters := g.Colours.At(id)
		repeaters.Words(c.words).AddTo(c.leavers)
	}
	for i, end := c.FirstLeaving.Span(number); i < end; i++ {
		tile := c.Leaving.At(i)
		c.words = g.AllHolders(c.words, tile)
		for _, word := range c.words {
			if c.leavers[word.Number]&word.Genomes != 0 {
				return errors.New("a genome has it more than once")
			}
		}
		c.words.AddTo(c.leavers)
		if c.Exits.At(tile^1)-1 != number^1 || !c.isSpelled(joint, tile) {
			return fmt.Errorf("its links do not spell tile %d", tile)
		}
	}
	return nil
}

func (c *checker) isSpelled(joint graph.Joint, tile int) bool {
	g, length := c.Graph, c.tileLength(tile)
	bases, start := c.labels.ACGTRun(tile, 0, length)
	c.tile.Reset()
	c.tile.AddCopy(bases, start, length)
	text := c.tile.Duplex().Bases
	stop, at := graph.Locus{Node: joint.Node}, c.jointLength()
	for at < length && stop.Rest == 0 && stop.Node.Has(text.Base(at)) {
		stop, at = c.labels.Descend(stop.Node.Child(text.Base(at)), text, at, length)
	}
	if at < length || stop.Rest > 0 {
		return false
	}
	exit, isJoint := g.JointAt(stop.Node)
	return c.Exits.At(tile) == 0 || isJoint && g.JointNumber(exit) == c.Exits.At(tile)-1
}

// checkRuns walks every run, and checks that it passes just its own marks, and that the runs
// together pass each tile once for each of its holders.
func (c *checker) checkRuns() error {
	for rank := range c.Graph.Genomes {
		genome := c.Genomes.At(rank)
		for run, end := c.FirstRuns.Span(rank); run < end; run++ {
			if !c.passesItsMarks(genome, run) {
				return fmt.Errorf("the tiles of run %d do not agree with its marks", run)
			}
		}
	}
	for tile, passes := range c.passes {
		if c.words = c.Graph.AllHolders(c.words, 2*tile); c.words.Size() != passes {
			return fmt.Errorf("tile %d has %d holders, and %d runs pass it", 2*tile, c.words.Size(), passes)
		}
	}
	return nil
}

func (c *checker) passesItsMarks(genome, run int) bool {
	mark, end := c.FirstMarks.Span(run)
	offset := 0
	for tile, exists := c.MarkTiles.At(mark), true; exists; tile, exists = c.next(genome, tile) {
		if mark == end || offset > c.MarkOffsets.At(mark) {
			return false
		}
		if tile == c.MarkTiles.At(mark) && offset == c.MarkOffsets.At(mark) {
			mark++
			if offset == 0 && c.PlaceOf(genome, tile^1, 0).Run != 2*run+1 {
				return false
			}
		} else if IsMilestone(tile) {
			return false
		}
		c.passes[tile/2]++
		offset += c.tileLength(tile) - c.jointLength()
	}
	return mark == end
}
