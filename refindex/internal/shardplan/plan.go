// Package shardplan splits references into shards that build on their own. It
// keeps relatives together, since the graph stores what they share only once.
package shardplan

import (
	"fmt"

	"github.com/dustin/go-humanize"

	"github.com/dawgma/dawgma/internal/store/mem"
	"github.com/dawgma/dawgma/refindex/internal/references"
)

// Options say how to split.
type Options struct {
	Shards    int // how many to make; if 0, as many as MaxMemory needs
	MaxMemory int // bytes for the build of one shard
	// MinMatch, if set, returns the shortest match of every shard, or 0 for full
	// ones, given the unambiguous bases on both strands of all genomes.
	MinMatch func(symbols int) (int, error)
}

// A Plan puts each genome in exactly one shard. The same references give the
// same plan.
type Plan struct {
	Shards   []Shard
	MinMatch int // It is 0 for full indexes.
	set      *references.Set
	entries  []references.Entry
}

// A Shard is the genomes of one build.
type Shard struct {
	Name           string
	Genomes, Bases int
	Memory         int // the build's estimated peak in bytes, with a safety margin
	units          []unit
}

// New reads the references and plans their shards.
func New(set *references.Set, o Options) (*Plan, error) {
	s, err := takeSurvey(set)
	if err != nil {
		return nil, err
	}
	plan := &Plan{set: set, entries: set.Entries()}
	if o.MinMatch != nil {
		plan.MinMatch, err = o.MinMatch(s.symbols)
		if err != nil {
			return nil, err
		}
	}
	p := newPacker(s, plan.MinMatch)
	var runs [][]unit
	if o.Shards > 0 {
		runs, err = splitByCount(s, p, o.Shards)
	} else {
		runs, err = plan.splitByMemory(s, p, o.MaxMemory)
	}
	if err != nil {
		return nil, err
	}
	for i, units := range runs {
		shard := Shard{Name: fmt.Sprintf("shard_%03d", i+1), Memory: p.trial.restart(units...), units: units}
		for _, u := range units {
			shard.Genomes += u.genomes
			shard.Bases += u.bases
		}
		plan.Shards = append(plan.Shards, shard)
	}
	return plan, nil
}

func splitByCount(s *survey, p *packer, count int) ([][]unit, error) {
	share := s.bases() / count
	units := s.units(func(file unit) bool { return file.bases > share })
	if len(units) < count {
		units = s.units(func(unit) bool { return true })
	}
	if len(units) < count {
		return nil, fmt.Errorf("%d shards need as many genomes, and there are %d; --per-record makes each record one", count, len(units))
	}
	sortByKinship(units, s.kmers)
	return p.into(units, count), nil
}

func (plan *Plan) splitByMemory(s *survey, p *packer, memory int) ([][]unit, error) {
	limit := min(memory, largestBuild)
	units := s.units(func(file unit) bool { return p.trial.restart(file) > limit })
	var largest unit
	needed := 0
	for _, u := range units {
		if alone := p.trial.restart(u); alone > needed {
			largest, needed = u, alone
		}
	}
	if needed > memory {
		remedy := "raise --max-memory"
		if plan.MinMatch == 0 {
			remedy = "prune the index with --min-match auto, raise --max-memory"
		}
		return nil, fmt.Errorf("%w: the genome %q in %s alone needs about %s to build, more than the %s allowed, and a genome cannot span shards: "+
			"%s or, if the file holds many genomes, use --per-record",
			mem.ErrLimit, largest.name, plan.entries[largest.file].Path, humanize.Bytes(uint64(needed)), humanize.Bytes(uint64(memory)), remedy)
	}
	sortByKinship(units, s.kmers)
	return p.within(units, limit), nil
}
