package tiling

import (
	"iter"
	"math"

	"github.com/dawgma/dawgma/internal/store/colour"
	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/graph"
)

// A Sweep finds the matches of a text that reach a joint, in time linear in the text however
// they overlap. The paper's walk finds all the others, since they lie within a tile.
//
// A genome that is cut at a seed has that seed once, and so has just one match around each place where the
// text has it. The sweep therefore goes from joint to joint, and remembers for each genome where its match
// began. At each joint, it follows leftwards the genomes that were not carried there from an earlier joint,
// and then follows all of them rightwards. Neither goes further than the next joint. While a genome's match
// lasts, the genome costs only its bit in a bitmap.
//
// It is not for concurrent use, and its zero value is ready.
type Sweep struct {
	Steps int // It counts the arcs and look-ups.

	*Room
	labels  graph.Labels
	text    dna.Duplex
	starts  []int32  // These say where each genome's current match began.
	carried []uint64 // These genomes have been followed up to a joint that is still to come.
	words   colour.Words
	found   []Interval
	genomes []uint32
}

// An Interval is the positions [Start, End) of a text, which some genomes hold. None of them
// holds more on either side, within the bounds of the sweep.
type Interval struct {
	Start, End int
	Genomes    []uint32
}

// Intervals returns matches within the positions [from, limit), in no order. They are valid until the next
// call. They include every MEM that crosses a joint, with all the genomes that are cut inside it, though
// those genomes may be spread over several equal intervals.
func (s *Sweep) Intervals(room *Room, text dna.Duplex, from, limit int) []Interval {
	g := room.g
	s.turnTo(room, text)
	s.found, s.genomes = s.found[:0], s.genomes[:0]
	if len(s.starts) < g.Genomes {
		s.starts = make([]int32, g.Genomes)
	}
	s.carried = s.take()
	defer s.give(s.carried)
	clear(s.carried)
	k := g.Dictionary.K
	for at := from; at+k <= limit; {
		s.Steps++
		rest, occurs := g.Dictionary.Find(g.Text, text, at, limit)
		if !occurs {
			at++
			continue
		}
		at = rest.End - k + 1
		// If a tile ends where this unitig does, the unitig is a node by itself, so the root's arc for it
		// has length 1.
		if arc := g.Arc(g.RootArc(rest.OrientedUnitig)); rest.After == 0 && arc.Length == 1 && g.IsJointNode(arc.Target) {
			s.cross(arc.Target, from, rest.End, limit)
		}
	}
	return s.found
}

func (s *Sweep) turnTo(room *Room, text dna.Duplex) {
	s.Room, s.text = room, text
	s.labels.TurnTo(room.g)
}

// Reaches extends a match to the right for some genomes that are cut at a joint. The joint ends at position
// at of the text. It yields each set of genomes that match beyond it, with the position at which their match
// ends. Each set is valid until the next is yielded.
func (s *Sweep) Reaches(room *Room, text dna.Duplex, genomes colour.Words, joint graph.Joint, at, limit int) iter.Seq2[colour.Words, int] {
	return func(yield func(colour.Words, int) bool) {
		s.turnTo(room, text)
		waiting, goesOn := []Branch{{Genomes: s.take(), Joint: joint, JointEnd: at}}, true
		clear(waiting[0].Genomes)
		genomes.AddTo(waiting[0].Genomes)
		for len(waiting) > 0 {
			branch := waiting[len(waiting)-1]
			waiting = waiting[:len(waiting)-1]
			s.follow(branch.Genomes, branch.Joint, branch.JointEnd, limit, func(genomes []uint64, end int) {
				if s.words = colour.WordsOf(s.words, genomes); goesOn && end > at {
					goesOn = yield(s.words, end)
				}
			}, func(genomes []uint64, next graph.Joint, end int) {
				waiting = append(waiting, Branch{Genomes: s.within(&colour.Set{Bitmap: genomes}, nil), Joint: next, JointEnd: end})
			})
		}
	}
}

// cross handles a joint that ends at position end of the text, where v is its joint node. It follows the
// genomes that are cut there, in both directions.
func (s *Sweep) cross(v graph.Node, from, end, limit int) {
	g, mirror := s.g, s.text.Mirror
	joint, _ := g.JointAt(v)
	holders := g.Colours.At(g.Colour(v))
	cut, repeaters := s.split(s.within(&holders, nil), joint)
	s.give(repeaters)
	if cut == nil {
		return
	}
	begin := func(genomes []uint64, at int) {
		s.words = colour.WordsOf(s.words, genomes)
		for genome := range s.words.Each {
			s.starts[genome] = int32(mirror - at)
		}
	}
	// A match that went on past an earlier joint would have been carried from there.
	if fresh := s.take(); colour.AndNot(fresh, cut, s.carried) {
		s.follow(fresh, g.Opposite(joint), mirror-end+g.Dictionary.K-1, mirror-from, begin, func(genomes []uint64, _ graph.Joint, at int) { begin(genomes, at) })
	} else {
		s.give(fresh)
	}
	colour.AndNot(s.carried, s.carried, cut)
	s.follow(cut, joint, end, limit, s.finish, func(genomes []uint64, _ graph.Joint, _ int) { colour.Or(s.carried, genomes) })
}

// follow matches the text from a joint that ends at position at, for a bitmap of genomes that it takes over.
// It passes each genome either to stop, with the position at which its match ends, or to reach, with the
// next joint at which it is cut and the position at which that ends.
func (s *Sweep) follow(genomes []uint64, joint graph.Joint, at, limit int, stop func([]uint64, int), reach func([]uint64, graph.Joint, int)) {
	g, bases := s.g, s.text.Bases
	for v, start := joint.Node, at; at < limit && v.Has(bases.Base(at)); {
		s.Steps++
		arc := g.Arc(v.Child(bases.Base(at)))
		holders := g.Colours.At(g.Colour(arc.Target))
		held := s.within(&holders, genomes)
		if held == nil {
			break
		}
		if colour.AndNot(genomes, genomes, held) {
			stop(genomes, at)
		}
		s.give(genomes)
		matched := s.labels.Match(arc, at-start, bases, at, limit)
		genomes, v, at = held, arc.Target, at+matched
		if matched < arc.Length {
			break
		}
		if next, isJoint := g.JointAt(v); isJoint {
			cut, repeaters := s.split(genomes, next)
			if cut != nil {
				reach(cut, next, at)
				s.give(cut)
			}
			if genomes = repeaters; genomes == nil {
				return
			}
		}
	}
	stop(genomes, at)
	s.give(genomes)
}

// finish records an interval for some genomes whose matches all end at a position. It keeps only those whose
// match began first, since that match contains the others.
func (s *Sweep) finish(genomes []uint64, end int) {
	first, start := len(s.genomes), int32(math.MaxInt32)
	s.words = colour.WordsOf(s.words, genomes)
	for genome := range s.words.Each {
		if s.starts[genome] < start {
			s.genomes, start = s.genomes[:first], s.starts[genome]
		}
		if s.starts[genome] == start {
			s.genomes = append(s.genomes, uint32(genome))
		}
	}
	s.found = append(s.found, Interval{int(start), end, s.genomes[first:]})
}
