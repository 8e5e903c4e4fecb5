package refindex_test

import (
	"fmt"
	"log"

	"github.com/dawgma/dawgma/refindex"
)

func Example() {
	var builder refindex.Builder
	if err := builder.AddGenome("toy", nil); err != nil {
		log.Fatal(err)
	}
	if err := builder.AddSequence("chr1", []byte("GATTACANNTGTAAG")); err != nil {
		log.Fatal(err)
	}
	index, err := builder.Build(refindex.BuildOptions{Labels: refindex.GrammarLabels})
	if err != nil {
		log.Fatal(err)
	}

	fmt.Println(index.Count([]byte("TTACA")))
	places, err := index.Locate([]byte("TTACA"), refindex.Lexicographic)
	if err != nil {
		log.Fatal(err)
	}
	for place := range places {
		bases, err := index.Extract(nil, place.Genome, 0, place.Start, place.End)
		fmt.Println(place, string(bases), err)
	}
	// Output:
	// 2
	// {toy chr1 2 7 false} TTACA <nil>
	// {toy chr1 9 14 true} TGTAA <nil>
}
