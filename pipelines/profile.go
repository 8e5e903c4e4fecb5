package pipelines

import (
	"context"
	"io"

	"github.com/dawgma/dawgma/classify"
	"github.com/dawgma/dawgma/refindex"
)

// ProfileOptions steer Profile. The zero value gives the command's defaults.
type ProfileOptions struct {
	// Amplicon says that the reads are of marker genes or tiled amplicons, and NotAmplicon that they are
	// not. With neither, the reads tell.
	Amplicon, NotAmplicon bool
	// These are as in ClassifyOptions.
	Host      *Host
	Bins      func(name string) (io.Writer, error)
	Threads   int
	MaxMemory int
	TempDir   string
	Progress  ProgressFunc
}

// Profile says which species and strains a sample has, and how much of each.
func Profile(ctx context.Context, index *refindex.Index, input Input, options ProfileOptions) (*classify.Composition, error) {
	result, err := Classify(ctx, index, input, nil, ClassifyOptions{
		Composition: true, Judging: classify.SampleOptions{Amplicon: options.Amplicon, NotAmplicon: options.NotAmplicon},
		Host: options.Host, Bins: options.Bins, Threads: options.Threads, MaxMemory: options.MaxMemory, TempDir: options.TempDir, Progress: options.Progress,
	})
	return result.Composition, err
}
