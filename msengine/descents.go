package msengine

import (
	"github.com/dawgma/dawgma/internal/store/dictionary"
	"github.com/dawgma/dawgma/internal/store/mem"
)

// A descent is one of a list that run independently. It matches from a position of the
// forward strand, up to limit.
type descent struct {
	from, limit  int32
	trusted      bool // The graph is known to hold all of it.
	wantsHolders bool

	// These are the results. In a pruned graph, end is from if that K-mer does not occur.
	end   int32
	first firstUnitig
	// holders is set if the descent has met a joint and reached its limit. Otherwise word is
	// that of the last arc, unless the match ends with its first unitig.
	holders GenomeSet
	word    uint64
}

// An entrance is where a descent leaves the dictionary for the graph.
type entrance struct {
	descent int
	rest    dictionary.Rest
}

// descendAll runs the descents. In a pruned graph, each must have room for a K-mer.
func (s *searcher) descendAll(descents []descent) {
	n := len(descents)
	if s.finder != nil {
		s.findEntrances(descents)
		n = len(s.entrances)
	}
	s.each(n, func(id uint8, i int) {
		if s.finder != nil {
			entrance := &s.entrances[i]
			i = entrance.descent
			s.startAfterUnitig(id, entrance.rest, int(descents[i].limit))
		} else {
			s.start(id, int(descents[i].from), int(descents[i].limit))
		}
		s.tasks[id%laneCount].number = i
		s.trusted[id%laneCount] = descents[i].trusted
	}, func(id uint8) bool {
		d, l := &descents[s.tasks[id%laneCount].number], &s.lane[id%laneCount]
		d.end, d.word = int32(l.end), l.word
		if d.wantsHolders && d.end == d.limit && s.hasCrossing[id%laneCount] {
			if d.holders = s.keepHolders(id); d.holders == (GenomeSet{}) {
				d.holders = storedSet(int32(s.g.Colour(s.crossings[id%laneCount].Direct.Node)))
			}
		}
		return false
	})
	clear(s.trusted[:])
}

// findEntrances looks up the first K-mer of each descent. It settles those that
// end within that K-mer's unitig, and lists the others.
func (s *searcher) findEntrances(descents []descent) {
	dict := &s.g.Dictionary
	s.entrances = s.entrances[:0]
	// A stage's unitigs are read while they are still cached.
	for first := 0; first < len(descents); first += dictionary.StageSize {
		some := descents[first:min(first+dictionary.StageSize, len(descents))]
		lookups := mem.Resize(s.lookups, len(some))
		for i := range some {
			lookups[i] = dictionary.Lookup{From: some[i].from, To: some[i].from + 1}
		}
		s.finder.Find(lookups)
		for i := range some {
			d, hit := &some[i], lookups[i].Hit
			d.end = d.from
			if !lookups[i].Found {
				continue
			}
			d.end += int32(dict.K)
			if d.end < d.limit {
				rest := dict.Extend(s.g.Text, s.text, int(d.from), int(d.limit), hit)
				d.end = int32(rest.End)
				if rest.After == 0 && d.end < d.limit {
					s.entrances = append(s.entrances, entrance{first + i, rest})
				}
			}
			d.first = firstUnitig{dict.Colour(int(hit.Unitig)), d.end, hit.Diagonal(int(d.from))}
		}
		s.lookups = lookups[:0]
	}
}
