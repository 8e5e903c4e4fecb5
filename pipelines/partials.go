package pipelines

import (
	"errors"
	"fmt"

	"github.com/dawgma/dawgma/pipelines/internal/partial"
	"github.com/dawgma/dawgma/refindex"
)

// Partials are the partial results of all the shards of a set, for the same reads.
//
// To write the partial result of one shard, open it with refindex.OpenSet and run a query with the format Partial. To
// merge them, give the Partials to the same query as its Input. That gives what one index of all the genomes would,
// with the parameters that the partial results were made with.
//
// Classify takes two rounds. The Partials of the first are the ClassifyOptions.Matches of the second, and those of the
// second are merged.
type Partials struct {
	// Query is the name of the query that made them: "classify", "ms" or "mems".
	Query string
	// Index is their set. No shard is open, unless OpenShards has been called.
	Index *refindex.Index

	group *partial.Group
	paths []string
}

// OpenPartials opens partial results, and checks that they make a whole.
func OpenPartials(paths ...string) (*Partials, error) {
	if len(paths) == 0 {
		return nil, errors.New("no partial results were given")
	}
	group, err := partial.OpenGroup(paths)
	if err != nil {
		return nil, err
	}
	query := "classify"
	if group.Kind == partial.MS || group.Kind == partial.MEMs {
		query = string(group.Kind)
	}
	return &Partials{Query: query, Index: group.Index, group: group, paths: paths}, nil
}

// OpenShards opens all the shards, which a merge needs to find a sample's strains. Without paths, it looks for them
// where the second round found them. The caller must then close p.Index.
func (p *Partials) OpenShards(paths ...string) error {
	err := p.group.OpenShards(paths)
	p.Index = p.group.Index
	return err
}

// Close releases the files of Partials that no query has read.
func (p *Partials) Close() { p.group.Close() }

func (p *Partials) close() { p.Close() }

func (p *Partials) attach(j *job, _ bool) error {
	j.partials = p.group
	j.parameters = p.group.Parameters
	j.inputNames = p.paths
	return nil
}

// checkPartials refuses partial results of another kind or set.
func (j *job) checkPartials(want partial.Kind) error {
	switch p := j.partials; {
	case p.Kind == partial.Matches && want == partial.Scores:
		return fmt.Errorf("%s holds %s, which cannot be merged: the first round of classify goes to --matches in a second", p.Name(), p.Kind)
	case p.Kind != want && want == partial.Matches:
		return fmt.Errorf("%s holds %s, not the matches of a first round", p.Name(), p.Kind)
	case p.Kind != want:
		return fmt.Errorf("%s holds %s, not %s", p.Name(), p.Kind, want)
	case p.Index.Checksum() != j.index.Checksum():
		return fmt.Errorf("%s is from a different shard set", p.Name())
	case p.Parameters != j.parameters:
		return fmt.Errorf("%s was made with %+v, but this run has %+v", p.Name(), p.Parameters, j.parameters)
	}
	return nil
}
