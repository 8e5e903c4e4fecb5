package calls

// This file reads the partial scores of versions 1 to 3, which releases wrote before genomes
// were scored by probes. Their points take the place of counts, so they merge to the calls that
// their release would have made. A record has these fields:
//
//	otherMates, if it has another number of mates than most of its file
//	mates:   as in version 4, but without their number
//	scores:  levels: points, node; the best genomes;
//	         from version 3, the slack; runners-up: genome, points behind the best
//	from version 3: ambiguous bases; 0, or 1 and further scores, the recount
//	if the file has them, traces as in version 4. Before version 3 they end with the markers.
//
// The recount holds unless some genome, in any shard, has all the points of the hits.

import (
	"maps"
	"math"
	"slices"

	"github.com/dawgma/dawgma/internal/fileio/record"
	"github.com/dawgma/dawgma/internal/fileio/seqio"
	"github.com/dawgma/dawgma/internal/index/taxonomy"
)

const (
	otherMates       = seqio.MaxRecordBases + 1
	runnersUpVersion = 3
)

// An Earlier merges the records of one fragment. Its zero value has none.
type Earlier struct {
	files          int
	first, recount Evidence
	lacksRecount   bool
	slack          int // It is the least of any file.
}

// Add reads a record from a file with the given version and header.
func (m *Earlier) Add(a *Arena, rule *Rule, r *record.Reader, version int, isPaired, hasMarkers bool) error {
	mates := 1
	if isPaired != r.Skip(otherMates) {
		mates = 2
	}
	e := Evidence{Mates: a.decodeMates(r, mates, rule)}
	slack := a.decodePoints(r, version, rule, &e)
	var recount Evidence
	hasRecount := false
	if version >= runnersUpVersion {
		e.Ambiguous = r.Int(math.MaxInt32)
		if hasRecount = r.Int(1) == 1; hasRecount {
			a.decodePoints(r, version, rule, &recount)
		}
	}
	if hasMarkers {
		if e.Traces = a.decodeMarkers(r, rule); version >= runnersUpVersion {
			a.decodePlaces(r, rule, e.Traces)
		}
	}
	m.lacksRecount = m.lacksRecount || !hasRecount
	if m.files++; m.files == 1 {
		m.first, m.recount, m.slack = e, recount, slack
		return nil
	}
	m.slack = min(m.slack, slack)
	lowestListed := func(best int) int { return best - m.slack }
	a.mergeLevels(&m.recount, &recount, rule, lowestListed)
	return a.merge(&m.first, &e, rule, lowestListed)
}

// decodePoints gives e its levels, and returns the slack.
func (a *Arena) decodePoints(r *record.Reader, version int, rule *Rule, e *Evidence) (slack int) {
	nodes, genomes := map[int]int{}, map[int][]uint32{} // These are by points.
	best := 0
	for range r.Count() {
		points := r.Int(math.MaxInt32)
		node := decodeNode(r, rule)
		// A shard of several parts has a level for each of them.
		if other, isLevel := nodes[points]; isLevel {
			node = rule.Catalog.Tree.Join(node, other)
		}
		nodes[points], best = node, max(best, points)
	}
	genomes[best] = r.Ascending(nil, len(rule.Catalog.Genomes))
	if version >= runnersUpVersion {
		slack = r.Int(math.MaxInt32)
		for range r.Count() {
			genome, points := uint32(r.Int(len(rule.Catalog.Genomes)-1)), best-r.Int(best-1)
			genomes[points] = append(genomes[points], genome)
			if _, isLevel := nodes[points]; !isLevel {
				nodes[points] = taxonomy.None
			}
		}
	}
	levels, first := len(a.levels), len(a.genomes)
	for _, points := range slices.Backward(slices.Sorted(maps.Keys(nodes))) {
		slices.Sort(genomes[points])
		a.genomes = append(a.genomes, genomes[points]...)
		a.levels = append(a.levels, Level{int32(points), int32(nodes[points]), int32(len(a.genomes) - first)})
	}
	e.Levels, e.Genomes = slices.Clip(a.levels[levels:]), slices.Clip(a.genomes[first:])
	return slack
}

// decodeMarkers reads the traces of versions 2 to 4 up to their sites. A marker is taken to be in the genomes that
// fit its read best, so its own list is passed over.
func (a *Arena) decodeMarkers(r *record.Reader, rule *Rule) *Traces {
	traces, from := Traces{Rating: Rating{Accuracy: r.Int(math.MaxInt32)}}, len(a.markers)
	for range r.Count() {
		a.markers = append(a.markers, Marker{Mate: r.Int(1), Start: r.Int(math.MaxInt32), Bases: uint64(r.Int(math.MaxInt))})
		a.genomes = r.Ascending(a.genomes, len(rule.Catalog.Genomes))[:len(a.genomes)]
	}
	traces.Markers = slices.Clip(a.markers[from:])
	return a.Keep(&traces, nil)
}

// Evidence returns the merged evidence of all the records.
func (m *Earlier) Evidence(rule *Rule) Evidence {
	e, all := m.first, 0
	for _, mate := range e.Mates {
		for _, hit := range mate.Hits {
			all += hit.End - hit.Start - rule.Chance
		}
	}
	if !m.lacksRecount && e.countOf(0) != all {
		e.Levels, e.Genomes = m.recount.Levels, m.recount.Genomes
	}
	return e
}
