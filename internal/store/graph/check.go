package graph

import (
	"errors"
	"fmt"

	"github.com/dawgma/dawgma/internal/store/colour"
	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/succinct"
)

// Check walks the graph and its dictionary, and returns the first invariant that does not hold.
// Checksums show that a file is as it was written; this shows that it was written right.
func (g *Graph) Check() (err error) {
	defer RecoverFault(&err)
	c := checker{Graph: g, tileSizes: map[int]int{}, seen: make(succinct.Bitmap, succinct.BitmapWords(g.Starts.Rank(g.TableStart)+1))}
	if g.IsPruned() {
		err = c.checkLetters()
	} else {
		err = c.checkRoot()
	}
	for err == nil && len(c.waiting) > 0 {
		v := c.waiting[len(c.waiting)-1]
		c.waiting = c.waiting[:len(c.waiting)-1]
		if err = c.checkNode(v); err != nil {
			err = fmt.Errorf("the node at word %d: %w", v.Address(), err)
		}
	}
	return err
}

// RecoverFault turns the panic of a check that defers it into that check's error.
func RecoverFault(err *error) {
	if fault := recover(); fault != nil {
		*err = fmt.Errorf("a number points outside its array: %v", fault)
	}
}

// A checker visits each node once.
type checker struct {
	*Graph
	seen      succinct.Bitmap // It has a bit for each node's number.
	waiting   []Node
	words     colour.Words
	tileSizes map[int]int
}

// sizeOf returns the number of genomes in a colour.
func (c *checker) sizeOf(colour int) int {
	set := c.Colours.At(colour)
	c.words = set.Words(c.words)
	return c.words.Size()
}

// follow returns the arc at an address, and lists its target for a visit.
func (c *checker) follow(address int) (Arc, error) {
	arc := c.Arc(address)
	if !c.Starts.Has(arc.Target.Address()) {
		return arc, fmt.Errorf("the arc at word %d leads to no node", address)
	}
	if number := c.Number(arc.Target); !c.seen.Has(number) {
		c.seen.Add(number)
		c.waiting = append(c.waiting, arc.Target)
	}
	return arc, nil
}

// checkRoot checks that each base of the text starts one path from the root.
func (c *checker) checkRoot() error {
	occurrences := 0
	for i := range c.Root.Degree() {
		arc, err := c.follow(c.Root.Address() + i)
		if err != nil {
			return err
		}
		occurrences += c.Count(arc.Target)
	}
	if occurrences != c.Symbols {
		return fmt.Errorf("the root has %d paths for %d bases", occurrences, c.Symbols)
	}
	return nil
}

// checkLetters checks that the unitigs are in order, that the dictionary finds the first K-mer
// of each, and that its two oriented unitigs occur as often as each other, and in its genomes.
func (c *checker) checkLetters() error {
	d := &c.Dictionary
	var kmer dna.Batch
	end := 0
	for number := range d.Unitigs {
		unitig := d.Unitig(number)
		if unitig.Start < end || unitig.End <= unitig.Start {
			return fmt.Errorf("unitig %d is empty or out of order", number)
		}
		end = unitig.End
		kmer.Reset()
		kmer.AddCopy(c.Text, unitig.Start, d.K)
		start := kmer.Reads[0].Start
		rest, found := d.Find(c.Text, kmer.Duplex(), start, start+d.K)
		if !found || int(rest.OrientedUnitig) != 2*number {
			return fmt.Errorf("the dictionary does not find unitig %d", number)
		}
		forward, forwardErr := c.follow(c.RootArc(rest.OrientedUnitig))
		reverse, reverseErr := c.follow(c.RootArc(rest.OrientedUnitig.Opposite()))
		if err := errors.Join(forwardErr, reverseErr); err != nil {
			return err
		}
		if c.Count(forward.Target) != c.Count(reverse.Target) || c.Colour(forward.Target) != int(d.Colour(number)) {
			return fmt.Errorf("unitig %d does not agree with the nodes that it leads to", number)
		}
	}
	return nil
}

// checkNode checks that a node's occurrences are its ends and those of its children.
func (c *checker) checkNode(v Node) error {
	from, to := c.Ends(v)
	ending := 0
	for end := from; end < to; end++ {
		if number, isColour := c.Holders(c.EndRuns.At(end)); isColour {
			ending += c.tileSize(number)
		} else {
			ending++
		}
	}
	occurrences := ending
	var buffer [4]Arc
	arcs := buffer[:0]
	for i := range v.Degree() {
		arc, err := c.follow(v.Address() + i)
		if err != nil {
			return err
		}
		arcs = append(arcs, arc)
		occurrences += c.Count(arc.Target)
	}
	switch {
	case occurrences != c.Count(v):
		return fmt.Errorf("it has a count of %d, but %d occurrences", c.Count(v), occurrences)
	case len(arcs) == 1 && from == to:
		return errors.New("it does not branch")
	case c.IsHeaded(v):
		return c.checkHeader(v, arcs, ending)
	}
	return nil
}

// tileSize is sizeOf for a tile's colour, which many nodes ask for.
func (c *checker) tileSize(colour int) int {
	if c.tileSizes[colour] == 0 {
		c.tileSizes[colour] = c.sizeOf(colour)
	}
	return c.tileSizes[colour]
}

// checkHeader checks that strings grow along arcs, which rules out a cycle, and that a
// colour is as large as a union of those below can be.
func (c *checker) checkHeader(v Node, arcs []Arc, ends int) error {
	genomes := c.sizeOf(c.Colour(v))
	least, most := 1, ends
	for _, arc := range arcs {
		if !c.IsHeaded(arc.Target) || c.Length(arc.Target) < c.Length(v)+arc.Length {
			return errors.New("an arc leads to a node that is too short")
		}
		below := c.sizeOf(c.Colour(arc.Target))
		least = max(least, below)
		most += below
	}
	if genomes < least || genomes > min(most, c.Genomes) {
		return fmt.Errorf("it has %d genomes, where its children have from %d to %d", genomes, least, most)
	}
	if suffix := c.Suffix(v); suffix != c.Root && c.IsHeaded(suffix) && c.Length(suffix) >= c.Length(v) {
		return errors.New("its suffix is no shorter")
	}
	return nil
}
