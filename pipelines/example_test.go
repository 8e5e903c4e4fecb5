package pipelines_test

import (
	"context"
	"io"
	"log"
	"os"

	"github.com/dawgma/dawgma/pipelines"
	"github.com/dawgma/dawgma/refindex"
)

// This program builds a database of the bee viruses, and classifies the reads on standard
// input, such as testdata/bee/reads.fq.gz. It prints what "dawgma classify" does.
func Example() {
	ctx := context.Background()
	sources := refindex.Sources{Manifests: []string{"testdata/bee/refs.tsv"}}
	if _, err := refindex.BuildDatabase(ctx, "bee.db", sources, refindex.DatabaseOptions{}); err != nil {
		log.Fatal(err)
	}
	db, err := refindex.Open("bee.db")
	if err != nil {
		log.Fatal(err)
	}
	reads := &pipelines.Reads{Readers: []io.Reader{os.Stdin}}
	if _, err := pipelines.Classify(ctx, db, reads, os.Stdout, pipelines.ClassifyOptions{}); err != nil {
		log.Fatal(err)
	}
}
