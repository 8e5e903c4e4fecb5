package pipelines

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/dawgma/dawgma/classify"
	"github.com/dawgma/dawgma/internal/testkit/fixture"
	"github.com/dawgma/dawgma/internal/testkit/oracle"
	"github.com/dawgma/dawgma/refindex"
)

// prunedAt is above the default minimum lengths of both MEMs and Classify.
const prunedAt = 25

func prunedStudy() (genomes []oracle.Genome, fasta []byte) {
	rng := oracle.Seeded(4)
	genomes = oracle.Family(rng, 6, 2000, 40)
	for i := range 300 {
		read := oracle.Mutate(rng, genomes[i%6].Contigs[0][rng.IntN(1700):][:120], i%7)
		fasta = fmt.Appendf(fasta, ">r%d\n%sN%s\n", i, read[:90], read[90:])
	}
	return genomes, fasta
}

// shardsApart deals the genomes to n pruned files, and opens each alone in their set.
func shardsApart(t *testing.T, genomes []oracle.Genome, n int) (shards []*refindex.Index) {
	var paths []string
	for shard := range n {
		var dealt []oracle.Genome
		for g := shard; g < len(genomes); g += n {
			dealt = append(dealt, genomes[g])
		}
		var file bytes.Buffer
		fixture.Must(fixture.PrunedIndex(dealt, refindex.PackedLabels, prunedAt).WriteTo(&file))
		paths = append(paths, save(t, file.Bytes()))
	}
	var set bytes.Buffer
	whole := fixture.Must(refindex.Open(paths...))
	fixture.Must(0, errors.Join(whole.WriteSet(&set), whole.Close()))
	for _, path := range paths {
		shard := fixture.Must(refindex.OpenSet(bytes.NewReader(set.Bytes()), path))
		t.Cleanup(func() { fixture.Must(0, shard.Close()) })
		shards = append(shards, shard)
	}
	return shards
}

func save(t *testing.T, data []byte) string {
	path := filepath.Join(t.TempDir(), "file")
	fixture.Must(0, os.WriteFile(path, data, 0o600))
	return path
}

func TestPrunedShardsMergeToTheBytesOfOneIndex(t *testing.T) {
	genomes, fasta := prunedStudy()
	one := fixture.PrunedIndex(genomes, refindex.PackedLabels, prunedAt)
	rows := func(query string, index *refindex.Index, input Input, format Format, matches *Partials) []byte {
		var out bytes.Buffer
		switch query {
		case "ms":
			fixture.Must(MS(t.Context(), index, input, &out, MSOptions{Format: format}))
		case "mems":
			fixture.Must(MEMs(t.Context(), index, input, &out, MEMsOptions{Format: format}))
		default:
			fixture.Must(Classify(t.Context(), index, input, &out, ClassifyOptions{Format: format, Matches: matches}))
		}
		return out.Bytes()
	}
	for _, n := range []int{1, 2, 5} {
		shards := shardsApart(t, genomes, n)
		scatter := func(query string, firstRound []string) (paths []string) {
			for _, shard := range shards {
				var matches *Partials
				if firstRound != nil {
					matches = fixture.Must(OpenPartials(firstRound...))
				}
				paths = append(paths, save(t, rows(query, shard, readsOf(fasta), Partial, matches)))
			}
			return paths
		}
		for query, formats := range map[string][]Format{"ms": {TSV, BedGraph}, "mems": {TSV}, "classify": {TSV, Kraken}} {
			paths := scatter(query, nil)
			if query == "classify" {
				paths = scatter(query, paths)
			}
			for _, format := range formats {
				partials := fixture.Must(OpenPartials(paths...))
				got := rows(query, partials.Index, partials, format, nil)
				if want := rows(query, one, readsOf(fasta), format, nil); !bytes.Equal(got, want) || len(want) < 3000 {
					t.Errorf("%s as %s from %d shards:\n got %.300q\nwant %.300q", query, format, n, got, want)
				}
			}
		}
	}
}

func TestMinimumLengthOnAPrunedIndex(t *testing.T) {
	genomes, fasta := prunedStudy()
	pruned := fixture.PrunedIndex(genomes, refindex.PackedLabels, prunedAt)
	var got, want bytes.Buffer
	fixture.Must(MEMs(t.Context(), pruned, readsOf(fasta), &got, MEMsOptions{}))
	fixture.Must(MEMs(t.Context(), fixture.Index(genomes, refindex.PackedLabels), readsOf(fasta), &want, MEMsOptions{MinLength: prunedAt}))
	if got.String() != want.String() {
		t.Errorf("got %.300q, want %.300q", &got, &want)
	}
	_, memsErr := MEMs(t.Context(), pruned, readsOf(fasta), nil, MEMsOptions{MinLength: DefaultMEMLength})
	_, classifyErr := Classify(t.Context(), pruned, readsOf(fasta), nil, ClassifyOptions{Rule: classify.Options{MinLength: prunedAt - 1}})
	for _, err := range []error{memsErr, classifyErr} {
		if !errors.Is(err, refindex.ErrPruned) || !strings.Contains(err.Error(), "raise the minimum length to 25") {
			t.Errorf("got %v", err)
		}
	}
}

func TestAClosedIndexIsAnError(t *testing.T) {
	genomes, fasta := prunedStudy()
	index := fixture.Must(refindex.Open(fixture.ShardFiles(t, genomes, 1)...))
	fixture.Must(0, index.Close())
	for name, query := range queries {
		if err := query(t.Context(), index, readsOf(fasta), io.Discard, nil); !errors.Is(err, refindex.ErrClosed) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
