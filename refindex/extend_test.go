package refindex_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/dawgma/dawgma/internal/testkit/fixture"
	"github.com/dawgma/dawgma/internal/testkit/oracle"
	"github.com/dawgma/dawgma/pipelines"
	"github.com/dawgma/dawgma/refindex"
)

// rowsOf returns all that the queries of reads print for a database.
func rowsOf(t *testing.T, dir string, genomes []oracle.Genome) string {
	t.Helper()
	rng, index, ctx := oracle.Seeded(1), fixture.Open(t, dir), t.Context()
	var fasta []byte
	for i, read := range append(oracle.Reads(rng, genomes, 100), oracle.Mosaics(rng, genomes, 30)...) {
		fasta = fmt.Appendf(fasta, ">%d\n%s\n", i, read)
	}
	reads := func() *pipelines.Reads { return &pipelines.Reads{Readers: []io.Reader{bytes.NewReader(fasta)}} }
	var rows strings.Builder
	fixture.Must(pipelines.Classify(ctx, index, reads(), &rows, pipelines.ClassifyOptions{Exhaustive: true}))
	fixture.Must(pipelines.MS(ctx, index, reads(), &rows, pipelines.MSOptions{}))
	fixture.Must(pipelines.MEMs(ctx, index, reads(), &rows, pipelines.MEMsOptions{MinLength: index.Catalog().MinMatch, Positions: 3}))
	fasta = fmt.Appendf(nil, ">gene\n%s\n", genomes[1].Contigs[0]+genomes[2].Contigs[0])
	fixture.Must(pipelines.Screen(ctx, index, reads(), &rows, pipelines.ScreenOptions{}))
	return rows.String()
}

// addAndCompare adds genomes to a database, which then has all. It checks that against a new build,
// and reports whether the first part of the new build is missing from it, as it is after an extension.
func addAndCompare(t *testing.T, dir string, added, all []oracle.Genome, options refindex.DatabaseOptions) (isExtended bool) {
	t.Helper()
	fixture.Must(refindex.BuildDatabase(t.Context(), dir, fixture.Sources(t, added), refindex.DatabaseOptions{Add: true}))
	fresh := fixture.DatabaseFolder(t, all, options)
	got, want := fixture.Open(t, dir), fixture.Open(t, fresh)
	if _, err := got.Parts().Describe(); err != nil {
		t.Fatal(err)
	}
	if fmt.Sprint(answers(got, all)) != fmt.Sprint(answers(want, all)) || rowsOf(t, dir, all) != rowsOf(t, fresh, all) {
		t.Fatalf("with %s, the answers differ from those of a new build", added[0].Name)
	}
	return !slices.Contains(manifestOf(dir).Files(), manifestOf(fresh).Parts[0].StoredFile)
}

func TestAnExtendedPartAnswersAsANewBuildDoes(t *testing.T) {
	for seed := range 12 {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			rng := oracle.Seeded(seed)
			old := []int{48, 64, 128}[seed%3]
			genomes := oracle.Assemblies(rng, old+7, 1500, 2+rng.IntN(2))
			rng.Shuffle(len(genomes), func(i, j int) { genomes[i], genomes[j] = genomes[j], genomes[i] })
			// An old genome and a new one each repeat every seed, and have gaps of several letters side by side.
			for _, g := range []int{0, old + 1} {
				genomes[g].Contigs = append(genomes[g].Contigs, "NNRY"+genomes[g].Contigs[0]+"KKNACGTNN", "NNN")
			}
			options := refindex.DatabaseOptions{MinMatch: []int{15, 21, 24, 33}[seed%4], Labels: stores[seed/4%2]}
			dir, extensions := fixture.DatabaseFolder(t, genomes[:old], options), 0
			for _, n := range []int{1, 4, 2} {
				if addAndCompare(t, dir, genomes[old:old+n], genomes[:old+n], options) {
					extensions++
				}
				old += n
			}
			if extensions == 0 {
				t.Error("no part was extended")
			}
		})
	}
}

func TestAPartIsExtendedOnlyWhileItsSeedsSuitIt(t *testing.T) {
	rng, options := oracle.Seeded(1), refindex.DatabaseOptions{MinMatch: 21}
	relatives := oracle.Family(rng, 170, 2100, 2)
	// The part has one genome of this family, so the others belong there, but none of its seeds do.
	others := oracle.Family(rng, 21, 1000, 1)
	for i := range others {
		others[i].Name = fmt.Sprint("other", i)
	}
	old := slices.Concat(relatives[:129], others[:1])
	for name, c := range map[string]struct {
		added      []oracle.Genome
		isExtended bool
	}{
		"twenty relatives":       {relatives[129:149], true},
		"a third more":           {relatives[129:], false},
		"a few without seeds":    {others[1:4], true},
		"twenty without seeds":   {others[1:], false},
		"a genome without bases": {[]oracle.Genome{relatives[129], {Name: "blank", Contigs: []string{"NNN"}}}, false},
	} {
		if got := addAndCompare(t, fixture.DatabaseFolder(t, old, options), c.added, slices.Concat(old, c.added), options); got != c.isExtended {
			t.Errorf("with %s, extended is %v", name, got)
		}
	}
}

func TestAStoppedExtensionResumesBesideAStranger(t *testing.T) {
	relatives, stranger := oracle.Family(oracle.Seeded(1), 66, 2100, 2), unrelated(2, 1, 2000)
	dir := fixture.DatabaseFolder(t, relatives[:65], refindex.DatabaseOptions{MinMatch: 21})
	sources := fixture.Sources(t, slices.Concat(relatives[65:], stranger))
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	_, err := refindex.BuildDatabase(ctx, dir, sources, refindex.DatabaseOptions{Add: true, Step: func(name string, _, _ int) {
		if name == "building parts" {
			stop()
		}
	}})
	if !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v", err)
	}
	checkAsOneIndex(t, dir, relatives[:65], 21)
	if summary := fixture.Must(refindex.BuildDatabase(t.Context(), dir, sources, refindex.DatabaseOptions{Add: true})); summary.Parts != 2 || summary.Built != 2 {
		t.Errorf("got %+v", summary)
	}
	checkAsOneIndex(t, dir, slices.Concat(relatives, stranger), 21)
}
