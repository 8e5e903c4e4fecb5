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
	reads.Add([]byte("GGATCCGTAGGCTAAGCTTACGCGTCCAGT"), nil)
	for _, call := range classifier.Classify(&reads, false) {
		// An unclassified read has the taxon "unclassified", and no genomes.
		var names []string
		for _, genome := range call.Genomes {
			names = append(names, index.Genome(int(genome)).Name)
		}
		fmt.Println(index.Taxon(call.Taxon).Name, names, call.Score, call.SecondScore)
	}
	// Output:
	// Escherichia coli [two] 25 19
	// unclassified [] 0 0
}
