package refindex

import (
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/dawgma/dawgma/refindex/internal/shardplan"
)

// ShardOptions steer References.WriteShards.
type ShardOptions struct {
	// Dir is the folder for the manifests. It is made if it is missing.
	Dir string
	// Count is how many shards to make. The default is as many as keep each
	// build within Sources.MaxMemory.
	Count int
	// Build has the options with which the shards will be built. AutoMinMatch is resolved once, from the
	// size of the whole collection, and each manifest records the result for its build.
	Build BuildOptions
	// Create opens a file in Dir, which the caller closes after WriteShards returns. isEarlierPlan says that
	// a file of that name exists and was written by an earlier plan, so it is safe to replace.
	Create func(path string, isEarlierPlan bool) (io.Writer, error)
}

// A ShardPlan puts each genome in exactly one shard.
type ShardPlan struct {
	Shards []PlannedShard
	// MinMatch is the shortest match of every shard, or 0 if they are full indexes.
	MinMatch int
	// Stale lists the files of an earlier plan in the same folder that were not
	// replaced. They should be removed once the new files are in place.
	Stale []string
}

// A PlannedShard is the genomes of one build.
type PlannedShard struct {
	Name           string // The manifest is this name with ".tsv".
	Genomes, Bases int
	Memory         int // It is the build's estimated peak in bytes, with a margin.
}

// WriteShards splits the references into shards that keep relatives together,
// and writes a manifest for each. The same references give the same plan.
func (r *References) WriteShards(options ShardOptions) (ShardPlan, error) {
	if options.Create == nil || options.Count < 0 {
		return ShardPlan{}, fmt.Errorf("writing shards to %q needs Create, and a Count that is not negative", options.Dir)
	}
	build, err := r.settle(options.Build)
	if err != nil {
		return ShardPlan{}, err
	}
	if err := os.MkdirAll(options.Dir, 0o777); err != nil {
		return ShardPlan{}, err
	}
	stale, err := shardplan.Replaceable(options.Dir, r.Files)
	if err != nil {
		return ShardPlan{}, err
	}
	// The estimates hold for either store of labels.
	plan, err := shardplan.New(r.set, shardplan.Options{Shards: options.Count, MaxMemory: r.maxMemory, MinMatch: build.minMatchFor})
	if err != nil {
		return ShardPlan{}, err
	}
	err = plan.Write(options.Dir, func(path string) (io.Writer, error) {
		isEarlierPlan := slices.Contains(stale, path)
		stale = slices.DeleteFunc(stale, func(earlier string) bool { return earlier == path })
		return options.Create(path, isEarlierPlan)
	})
	if err != nil {
		return ShardPlan{}, err
	}
	written := ShardPlan{MinMatch: plan.MinMatch, Stale: stale}
	for _, shard := range plan.Shards {
		written.Shards = append(written.Shards, PlannedShard{shard.Name, shard.Genomes, shard.Bases, shard.Memory})
	}
	return written, nil
}
