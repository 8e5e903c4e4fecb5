package classify_test

import (
	"errors"
	"fmt"
	"log"

	"github.com/dawgma/dawgma/classify"
	"github.com/dawgma/dawgma/msengine"
	"github.com/dawgma/dawgma/refindex"
)

func Example() {
	species := []refindex.Taxon{{ID: 562, Name: "Escherichia coli", Rank: "species"}}
	var builder refindex.Builder
	err := errors.Join(
		builder.AddGenome("one", species), builder.AddSequence("chr", []byte("AGCTTTTCATTCTGACTGCAACGGGCAATATGTCTCTGTGTGG")),
		builder.AddGenome("two", species), builder.AddSequence("chr", []byte("AGCTTTTCATTCTGACTGCAACGGGCTATATGTCTCTGTGTGG")),
	)
	if err != nil {
		log.Fatal(err)
	}
	index, err := builder.Build(refindex.BuildOptions{})
	if err != nil {
		log.Fatal(err)
	}
	classifier, err := classify.New(index, classify.Options{})
	if err != nil {
		log.Fatal(err)
	}

	var reads msengine.Reads
	reads.Add([]byte("CATTCTGACTGCAACGGGCTATATGTCTCT"), nil)
	call := classifier.Classify(&reads, false)[0]
	fmt.Println(index.Taxa()[call.Taxon].Name, index.Genomes()[call.Genomes[0]].Name, call.Score, call.SecondScore)
	// Output: Escherichia coli two 25 19
}
