// Goapi runs one query of docs/go.md on a file, and takes its results as values, so that
// features.py can time it beside the command that prints them.
//
//	goapi QUERY INDEX FILE
package main

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/dawgma/dawgma/classify"
	"github.com/dawgma/dawgma/internal/fileio/fasta"
	"github.com/dawgma/dawgma/pipelines"
	"github.com/dawgma/dawgma/refindex"
	"github.com/dawgma/dawgma/reporting"
)

func main() {
	if len(os.Args) != 4 {
		log.Fatal("usage: goapi QUERY INDEX FILE")
	}
	index, err := refindex.Open(os.Args[2])
	if err == nil {
		err = run(context.Background(), os.Args[1], index, os.Args[3])
	}
	if err != nil {
		log.Fatal(err)
	}
}

func ignore[T any](string, T) error { return nil }

func run(ctx context.Context, query string, index *refindex.Index, path string) (err error) {
	reads := &pipelines.Reads{Paths: []string{path}}
	switch query {
	case "Classify":
		_, err = pipelines.Classify(ctx, index, reads, nil, pipelines.ClassifyOptions{Each: ignore[classify.Call]})
	case "Profile":
		_, err = pipelines.Profile(ctx, index, reads, pipelines.ProfileOptions{})
	case "MS":
		_, err = pipelines.MS(ctx, index, reads, nil, pipelines.MSOptions{Each: ignore[[]int32]})
	case "MEMs":
		_, err = pipelines.MEMs(ctx, index, reads, nil, pipelines.MEMsOptions{Each: ignore[[]reporting.MEM]})
	case "Count":
		err = eachRecord(path, func(pattern fasta.Record) error {
			index.Count(pattern.Seq)
			return nil
		})
	case "Locate":
		err = eachRecord(path, func(pattern fasta.Record) error {
			places, err := index.Locate(pattern.Seq, refindex.Lexicographic)
			if err == nil {
				places(func(refindex.Occurrence) bool { return true })
			}
			return err
		})
	case "Extract":
		err = extractAll(index)
	default:
		err = fmt.Errorf("there is no query %q", query)
	}
	return err
}

func eachRecord(path string, visit func(fasta.Record) error) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close() //nolint:errcheck // It is only read.
	return fasta.Each(file, path, nil, visit)
}

func extractAll(index *refindex.Index) error {
	var bases []byte
	for _, genome := range index.Catalog().Genomes {
		contigs, err := index.Contigs(genome.Name)
		for i := 0; i < len(contigs) && err == nil; i++ {
			bases, err = index.Extract(bases[:0], genome.Name, i, 0, contigs[i].Length)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
