package pipelines_test

import (
	"context"
	"io"
	"log"
	"os"

	"github.com/dawgma/dawgma/pipelines"
	"github.com/dawgma/dawgma/refindex"
)

// This program indexes the bee viruses, and classifies the reads on standard
// input, such as testdata/bee/reads.fq.gz. It prints what "dawgma classify" does.
func Example() {
	sources := refindex.Sources{Manifests: []string{"testdata/bee/refs.tsv"}}
	index, err := refindex.BuildFiles(sources, refindex.BuildOptions{})
	if err != nil {
		log.Fatal(err)
	}
	reads := &pipelines.Reads{Readers: []io.Reader{os.Stdin}}
	_, err = pipelines.Classify(context.Background(), index, reads, os.Stdout, pipelines.ClassifyOptions{})
	if err != nil {
		log.Fatal(err)
	}
}
