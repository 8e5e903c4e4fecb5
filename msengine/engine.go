// Package msengine computes the exact matching statistics (MS) and maximal
// exact matches (MEMs) of batches of reads against a refindex.Index.
//
// Everything is built from one operation, the descent: how far does the read
// match from this position? The index holds both strands, so a descent with
// the read's reverse complement tells how far it matches leftwards. Many
// descents run in interleaved lanes, each prefetching its next word. Where
// descents would repeat too much work, the engine goes on with the linear
// suffix-pointer walk of Belazzougui and Cunial.
//
// A descent in a full index starts from a table of short strings. In a pruned
// index it starts from a dictionary of K-mers, and follows one unitig to an arc
// from the root. From there on the two share all code.
package msengine

import (
	shards "github.com/dawgma/dawgma/internal/index"
	"github.com/dawgma/dawgma/internal/store/mem"
	"github.com/dawgma/dawgma/refindex"
)

// An Engine holds the buffers of one goroutine; make one for each. A method's
// result is valid until that method is called again.
type Engine struct {
	hitSource
	set       *shards.Set
	searchers []*searcher // by open shard
	locator   *shards.Locator

	profiles      Lists[int32]
	other         []int32 // the MS of one further shard
	found         []found
	matches       Lists[Match]
	hits, located []shards.Hit
	bitmap        []uint64
	prefetched    int // The loci of found are cached up to it.
	burst         mem.Burst
}

// hitSource keeps the embedded field unexported.
type hitSource = shards.HitSource[Match]

// New returns an engine for index. It searches every part of a database, and
// panics if one is damaged, unless Index.Load has come first.
func New(index *refindex.Index) *Engine { return newEngine(shards.Of(index)) }

func newEngine(set *shards.Set) *Engine {
	e := &Engine{set: set, locator: set.NewLocator()}
	e.hitSource = shards.NewHitSource(e.hitsOf)
	for i, shard := range set.Open {
		if err := shard.Load(); err != nil {
			panic(err)
		}
		e.searchers = append(e.searchers, newSearcher(shard.Graph, i))
	}
	return e
}

// begin starts a search. That of a view is in whichever part it is turned to.
func (e *Engine) begin() {
	e.set.MustBeOpen()
	if !e.set.IsView || len(e.set.Open) == 0 {
		return
	}
	g := e.set.Open[0].Graph
	if e.searchers == nil {
		e.searchers = []*searcher{newSearcher(g, 0)}
	} else if e.searchers[0].g != g {
		e.searchers[0].turnTo(g)
	}
}

// resize returns s with length n and any content.
func resize[S ~[]T, T any](s S, n int) S {
	if cap(s) < n {
		return make(S, n, n+n/8)
	}
	return s[:n]
}
