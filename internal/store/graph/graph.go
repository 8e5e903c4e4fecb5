// Package graph is the CDAWG as it is stored and searched: read-only arrays,
// used in place, and the queries that need nothing else.
//
// word.go lays out the nodes and arcs, and is the place to start. joints.go adds
// those of tiles. labels.go reads labels and finds a string, locate.go lists its occurrences, and absent.go lists
// the minimal absent words. The results cited are those of Belazzougui and Cunial,
// "Fast Label Extraction in the CDAWG".
package graph

import (
	"errors"
	"math"

	"github.com/dawgma/dawgma/internal/store/colour"
	"github.com/dawgma/dawgma/internal/store/dagwalk"
	"github.com/dawgma/dawgma/internal/store/dictionary"
	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/grammar"
	"github.com/dawgma/dawgma/internal/store/succinct"
)

// Shape is the numbers that give the arrays their meaning. Its JSON form is
// part of the index file.
type Shape struct {
	// Symbols counts the bases of the text, on both strands.
	Symbols int `json:"symbols"`
	Nodes   int `json:"nodes"`
	Arcs    int `json:"arcs"`
	Genomes int `json:"genomes"`

	// WordBytes is the size of each word of Graph.Words.
	WordBytes int `json:"word_bytes"`
	// LengthBits is how many bits of its length a long arc's word holds.
	LengthBits int `json:"length_bits"`
	// EntryLength is that of the strings in the entry table.
	EntryLength int  `json:"k"`
	Root        Node `json:"root"`
	// These are the addresses at which the deep nodes, the top nodes and the entry
	// table start.
	DeepStart  int `json:"deep_start"`
	TopStart   int `json:"top_start"`
	TableStart int `json:"table_start"`
	// HeadedLength is a length from which on every node is headed.
	HeadedLength int `json:"headed_length"`

	// HasGrammar tells the label store. With a grammar, Text is only its pool
	// of literals, which has the labels of arcs of up to LiteralArc bases.
	HasGrammar bool `json:"has_grammar"`
	LiteralArc int  `json:"literal_arc"`

	// MinMatch is the length of the shortest match that a pruned graph finds, and
	// Letters the number of arcs from its root. Both are 0 in a full graph.
	MinMatch int `json:"min_match,omitzero"`
	Letters  int `json:"letters,omitzero"`
	// Mirror is that of a pruned graph's Text, which has only its forward strand.
	Mirror int `json:"mirror,omitzero"`
	// Joints counts the oriented joints, and LinkWords the words that their nodes take.
	Joints    int `json:"joints,omitzero"`
	LinkWords int `json:"link_words,omitzero"`
	colour.Layout
}

// IsPruned reports whether a dictionary of K-mers stands in for the short nodes.
// All nodes are then headed, and there is no entry table, filter or Extensions.
func (s *Shape) IsPruned() bool { return s.MinMatch > 0 }

// Graph is an index without its names. A node's number is its rank by address,
// so the headed nodes come first.
type Graph struct {
	Shape
	// Words holds the nodes and arcs, as word.go describes.
	Words   []byte
	Text    dna.Packed
	Colours colour.Sets
	Filter  Filter
	// Dictionary exists only in a pruned graph. Its positions are in Text.
	Dictionary dictionary.Dictionary

	Starts   succinct.Bits // This set has the address of each node.
	Counts   succinct.Ints // This has each node's number of occurrences, by node number.
	Lengths  succinct.Ints // This has the length of each headed node's longest string.
	Suffixes succinct.Ints // This has each headed node's suffix pointer, as a Node.

	// An ACGT run is a longest unambiguous stretch of one strand of a contig. A
	// node's ends are the ACGT runs that it is a suffix of. EndNodes has the numbers of
	// the nodes with ends. By rank there, EndOffsets bounds their lists in EndRuns.
	//
	// Tiles end at many nodes each. So a graph with joints has each tile once in EndRuns, with
	// those that share a suffix together, and a list has the length that EndCounts gives.
	EndNodes   succinct.Bits
	EndOffsets succinct.Ints
	EndCounts  succinct.Ints
	EndRuns    succinct.Ints
	// These have each ACGT run's Holders, its length, and the grammar.Item that spells it.
	RunGenomes succinct.Ints
	RunLengths succinct.Ints
	RunItems   succinct.Ints

	// These index the graph for listing occurrences, in each of its two orders. A graph
	// with joints has neither.
	LexSpines, FrequencySpines dagwalk.Spines
	// Extensions has, for each arc by FirstSlot, a bit for each base a that makes
	// a·node·(first base) a minimal absent word, and SolidBit.
	Extensions succinct.Ints

	// The rest exists only with a grammar.
	Grammar grammar.Grammar
	// Offsets has, for each arc by FirstSlot, how far its BWT interval starts
	// after that of the node that it leaves.
	Offsets succinct.Ints
	// Ranked has the addresses of arcs longer than LiteralArc, and LabelRanks,
	// by rank there, the start of the BWT interval of the arc's label.
	Ranked     succinct.Bits
	LabelRanks succinct.Ints
}

// SolidBit is on an arc that extends a node's longest string to its target's.
const SolidBit = 1 << 4

// Arrays calls visit with each stored array. Their names are part of the index file.
func (g *Graph) Arrays(visit func(name string, array *[]byte)) {
	visit("arcs.words", &g.Words)
	if g.IsPruned() {
		g.Dictionary.Arrays(visit)
	} else {
		visit("filter.blocks", (*[]byte)(&g.Filter))
	}
	visit("labels.bases", (*[]byte)(&g.Text))
	visit("colours.offsets", (*[]byte)(&g.Colours.Offsets))
	visit("colours.words", &g.Colours.Words)
	visit("nodes.starts", (*[]byte)(&g.Starts))
	visit("nodes.counts", (*[]byte)(&g.Counts))
	visit("nodes.lengths", (*[]byte)(&g.Lengths))
	visit("nodes.suffixes", (*[]byte)(&g.Suffixes))
	visit("locate.end_nodes", (*[]byte)(&g.EndNodes))
	visit("locate.end_offsets", (*[]byte)(&g.EndOffsets))
	visit("locate.end_pieces", (*[]byte)(&g.EndRuns))
	visit("pieces.genomes", (*[]byte)(&g.RunGenomes))
	visit("pieces.lengths", (*[]byte)(&g.RunLengths))
	visit("pieces.items", (*[]byte)(&g.RunItems))
	if g.HasJoints() {
		visit("locate.end_counts", (*[]byte)(&g.EndCounts))
	} else {
		g.LexSpines.Arrays("locate.lex", visit)
		g.FrequencySpines.Arrays("locate.frequency", visit)
	}
	if !g.IsPruned() {
		visit("maws.extensions", (*[]byte)(&g.Extensions))
	}
	if g.HasGrammar {
		g.Grammar.Arrays(visit)
		visit("intervals.offsets", (*[]byte)(&g.Offsets))
		visit("intervals.ranked", (*[]byte)(&g.Ranked))
		visit("intervals.labels", (*[]byte)(&g.LabelRanks))
	}
}

// Number returns v's rank by address.
func (g *Graph) Number(v Node) int { return g.Starts.Rank(v.Address()) }

// FirstSlot returns the slot of v's first arc, which its other arcs follow. A slot is
// an arc's place in the arrays that have an entry for each arc: its address, less
// the tags and ends before it.
func (g *Graph) FirstSlot(v Node) int {
	if g.IsHeaded(v) {
		return v.Address() - HeaderWords*(g.Number(v)+1)
	}
	return v.Address() - HeaderWords*g.Lengths.Len()
}

// Slot returns the slot of the arc that starts with base, if v Has one.
func (g *Graph) Slot(v Node, base int) int { return g.FirstSlot(v) + v.Before(base) }

// Count returns the number of occurrences of each string of v.
func (g *Graph) Count(v Node) int { return g.Counts.At(g.Number(v)) }

// Length returns the length of a headed node's longest string.
func (g *Graph) Length(v Node) int { return g.Lengths.At(g.Number(v)) }

// Suffix returns the suffix pointer of a headed node.
func (g *Graph) Suffix(v Node) Node { return Node(g.Suffixes.At(g.Number(v))) }

// Ends returns the bounds of v's ends in EndRuns.
func (g *Graph) Ends(v Node) (from, to int) {
	number := g.Number(v)
	if !g.EndNodes.Has(number) {
		return 0, 0
	}
	rank := g.EndNodes.Rank(number)
	if !g.HasJoints() {
		return g.EndOffsets.Span(rank)
	}
	from = g.EndOffsets.At(rank)
	return from, from + g.EndCounts.At(rank)
}

// Store returns Text, readable at the positions of both strands.
func (g *Graph) Store() dna.Store { return dna.Store{Bases: g.Text, Mirror: g.Mirror} }

// IsLiteral reports whether the label of a long arc stands in Text.
func (g *Graph) IsLiteral(a Arc) bool { return !g.HasGrammar || a.Length <= g.LiteralArc }

// GenomesOf returns the genomes that hold the strings of v. bitmap is scratch space for all genomes.
func (g *Graph) GenomesOf(v Node, bitmap []uint64) colour.Set {
	if g.IsHeaded(v) {
		return g.Colours.At(g.Colour(v))
	}
	clear(bitmap)
	g.gatherGenomes(v, bitmap, new(colour.Words))
	return colour.Set{Bitmap: bitmap}
}

// gatherGenomes finds the colour of a short node from the nodes below it, and
// recurs at most HeadedLength deep. Such colours are nearly all different, so
// storing them would cost far more than the rare request for one.
func (g *Graph) gatherGenomes(v Node, bitmap []uint64, room *colour.Words) {
	if g.IsHeaded(v) {
		set := g.Colours.At(g.Colour(v))
		*room = set.Words(*room)
		room.AddTo(bitmap)
		return
	}
	from, to := g.Ends(v)
	for end := from; end < to; end++ {
		genome := g.RunGenomes.At(g.EndRuns.At(end))
		bitmap[genome/64] |= 1 << (genome % 64)
	}
	// The search stops as soon as it has found every genome.
	for i := 0; i < v.Degree() && colour.Size(bitmap) < g.Genomes; i++ {
		g.gatherGenomes(g.Arc(v.Address()+i).Target, bitmap, room)
	}
}

// CheckShape reports an error if the shape of a stored graph does not fit its arrays.
func (g *Graph) CheckShape() error {
	wordsFit := g.WordBytes >= 2 && g.WordBytes <= 8 && g.LengthBits >= 1 && g.LengthBits <= 30
	partsFit := 0 <= g.DeepStart && g.DeepStart <= g.TopStart && g.TopStart <= g.TableStart && g.TableStart <= len(g.Words)
	genomesFit := g.Genomes >= 1 && g.Genomes <= math.MaxInt32 && g.Suits(g.Genomes)
	entryFits := g.EntryLength >= 1 && g.EntryLength <= MaxEntryLength && g.MinMatch == 0 && g.Letters == 0 && g.Mirror == 0 && g.Joints == 0
	if g.IsPruned() {
		if err := g.Dictionary.Check(); err != nil {
			return err
		}
		entryFits = g.EntryLength == 0 && g.MinMatch >= g.Dictionary.K && g.HeadedLength == g.MinMatch && g.Letters == 2*g.Dictionary.Unitigs &&
			g.Mirror == 8*(len(g.Text)-dna.Padding) && g.Joints >= 0 && g.LinkWords >= JointHeaderWords*g.Joints
	}
	if !wordsFit || !partsFit || !entryFits || !genomesFit || g.Root.Address() > g.TableStart || len(g.Words) != g.ArraySize() {
		return errors.New("its shape does not fit its sections")
	}
	return nil
}
