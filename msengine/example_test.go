package msengine_test

import (
	"errors"
	"fmt"
	"log"

	"github.com/dawgma/dawgma/msengine"
	"github.com/dawgma/dawgma/refindex"
)

func Example() {
	var builder refindex.Builder
	if err := errors.Join(builder.AddGenome("toy", nil), builder.AddSequence("chr1", []byte("GATTACA"))); err != nil {
		log.Fatal(err)
	}
	index, err := builder.Build(refindex.BuildOptions{})
	if err != nil {
		log.Fatal(err)
	}

	var reads msengine.Reads
	reads.Add([]byte("ATTAGNACA"), nil)
	engine, err := msengine.New(index)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(engine.MS(&reads).At(0))
	for _, match := range engine.MEMs(&reads, 3).At(0) {
		fmt.Println(match.Start, match.End, engine.Count(match))
	}
	// Output:
	// [4 3 2 1 1 0 3 2 1]
	// 0 4 1
	// 6 9 1
}
