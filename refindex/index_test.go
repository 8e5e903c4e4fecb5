package refindex_test

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/dawgma/dawgma/internal/testkit/fixture"
	"github.com/dawgma/dawgma/internal/testkit/oracle"
	"github.com/dawgma/dawgma/refindex"
)

var stores = []refindex.Labels{refindex.PackedLabels, refindex.GrammarLabels}

func encode(index *refindex.Index) []byte {
	var out bytes.Buffer
	fixture.Must(index.WriteTo(&out))
	return out.Bytes()
}

func placesOf(genomes []oracle.Genome, text oracle.Text, found []oracle.Occurrence, length int) (places []refindex.Occurrence) {
	for _, o := range found {
		acgtRun, start := text[o.ACGTRun], o.At
		if acgtRun.Reverse {
			start = len(acgtRun.Bases) - o.At - length
		}
		start += acgtRun.Offset
		places = append(places, refindex.Occurrence{Genome: genomes[acgtRun.Genome].Name, Contig: "c" + string(rune('0'+acgtRun.Contig)), Start: start, End: start + length, Reverse: acgtRun.Reverse})
	}
	return places
}

// checkIndex compares count, locate and extract with the genomes.
func checkIndex(t *testing.T, index *refindex.Index, genomes []oracle.Genome) {
	t.Helper()
	text, rng := oracle.NewText(genomes), oracle.Seeded(1)
	for _, read := range oracle.Reads(rng, genomes, 30) {
		pattern := read[:min(len(read), index.Catalog().MinMatch+rng.IntN(30)+1)]
		if len(pattern) < index.Catalog().MinMatch {
			if _, err := index.Locate([]byte(pattern), refindex.Lexicographic); !errors.Is(err, refindex.ErrPruned) || index.Count([]byte(pattern)) != 0 {
				t.Fatalf("the short pattern %q gave %v", pattern, err)
			}
			continue
		}
		var lex []oracle.Occurrence
		if pattern != "" {
			lex = text.Occurrences(oracle.Normal(pattern))
		}
		if got := index.Count([]byte(pattern)); got != len(lex) {
			t.Fatalf("%q occurs %d times, want %d", pattern, got, len(lex))
		}
		for order, found := range map[refindex.Order][]oracle.Occurrence{refindex.Lexicographic: lex, refindex.Frequency: text.ByFrequency(lex, len(pattern))} {
			places, err := index.Locate([]byte(pattern), order)
			if order == refindex.Frequency && len(index.Parts()) > 1 && index.Parts().Database() == nil {
				if !errors.Is(err, refindex.ErrSharded) {
					t.Fatalf("frequency order over shards gave %v", err)
				}
			} else if got, want := slices.Collect(places), placesOf(genomes, text, found, len(pattern)); !slices.Equal(got, want) {
				t.Fatalf("%q in order %d is at %v, want %v", pattern, order, got, want)
			}
		}
	}
	for _, genome := range genomes {
		for c, contig := range genome.Contigs {
			want := strings.ReplaceAll(strings.ToUpper(contig), "U", "T")
			for start, end, trial := 0, len(want), 0; trial < 20; trial++ {
				if got, err := index.Extract(nil, genome.Name, c, start, end); err != nil || string(got) != want[start:end] {
					t.Fatalf("bases %d to %d of %s are %s (%v)", start, end, want, got, err)
				}
				start = rng.IntN(len(want) + 1)
				end = start + rng.IntN(len(want)-start+1)
			}
		}
	}
}

func TestCountLocateAndExtract(t *testing.T) {
	for name, genomes := range oracle.Cases(200, 15) {
		t.Run(name, func(t *testing.T) {
			whole, sharded := fixture.Index(genomes, refindex.PackedLabels), fixture.Shards(t, genomes, 3)
			for _, index := range []*refindex.Index{whole, fixture.Index(genomes, refindex.GrammarLabels), sharded} {
				checkIndex(t, index, genomes)
			}
			if !reflect.DeepEqual(whole.Catalog().Genomes, sharded.Catalog().Genomes) || !reflect.DeepEqual(whole.Catalog().Tree.Nodes, sharded.Catalog().Tree.Nodes) {
				t.Error("shards have other genomes or taxa than one index")
			}
		})
	}
}

func TestArcsSpellTheSuffixesOfTheText(t *testing.T) {
	genomes := oracle.Family(oracle.Seeded(1), 3, 120, 3)
	text := oracle.NewText(genomes)
	for _, store := range stores {
		index, suffixes := fixture.Index(genomes, store), 0
		var descend func(path string)
		descend = func(path string) {
			for _, arc := range fixture.Must(index.Arcs([]byte(path))) {
				label, backward := arc.Label(), slices.Collect(arc.Backward())
				if slices.Reverse(backward); !bytes.Equal(label, backward) || len(label) != arc.Len() || !text.Contains(path+string(label)) {
					t.Fatalf("%s: the arc from %s reads %s and %s", store, path, label, backward)
				}
				suffixes += len(label)
				descend(path + string(label))
			}
		}
		// Each distinct substring ends at one place on one edge of the suffix tree.
		if descend(""); suffixes != len(text.Substrings()) {
			t.Errorf("%s: the arcs spell %d strings, want %d", store, suffixes, len(text.Substrings()))
		}
	}
}

func TestSameGenomesGiveSameBytesOnAnyNumberOfCPUs(t *testing.T) {
	// This is large enough for the builder's prefetcher and the parallel passes.
	genomes := oracle.Family(oracle.Seeded(1), 4, 100_000, 500)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, store := range stores {
		for _, minMatch := range []int{0, refindex.AutoMinMatch} {
			runtime.GOMAXPROCS(1)
			want := encode(fixture.PrunedIndex(genomes, store, minMatch))
			runtime.GOMAXPROCS(5)
			index := fixture.PrunedIndex(genomes, store, minMatch)
			if !bytes.Equal(encode(index), want) {
				t.Errorf("%s, MinMatch %d: two builds differ", store, minMatch)
			}
			checkIndex(t, index, genomes)
		}
	}
}

func TestBuilderRefusals(t *testing.T) {
	for want, fill := range map[string]func(b *refindex.Builder) error{
		"before any genome": func(b *refindex.Builder) error { return b.AddSequence("s", []byte("A")) },
		"comma":             func(b *refindex.Builder) error { return b.AddGenome("a,b", nil) },
		"no A, C, G or T": func(b *refindex.Builder) error {
			return errors.Join(b.AddGenome("a", nil), b.AddSequence("s", []byte("NN")))
		},
		"two genomes": func(b *refindex.Builder) error {
			return errors.Join(b.AddGenome("a", nil), b.AddGenome("a", nil), b.AddSequence("s", []byte("A")))
		},
	} {
		var b refindex.Builder
		err := fill(&b)
		if err == nil {
			_, err = b.Build(refindex.BuildOptions{})
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestOpenRefusals(t *testing.T) {
	good := encode(fixture.Index(oracle.Named("GATTACA"), refindex.PackedLabels))
	changed := func(at int) []byte { data := bytes.Clone(good); data[at] += 3; return data }
	for name, c := range map[string]struct {
		data []byte
		want error
	}{
		"empty": {nil, refindex.ErrNotIndex}, "fasta": {[]byte(">a\nACGT\n"), refindex.ErrNotIndex}, "newer": {changed(8), refindex.ErrVersion},
		"cut": {good[:len(good)-1], refindex.ErrDamaged}, "changed": {changed(len(good) - 100), refindex.ErrDamaged},
	} {
		path := filepath.Join(t.TempDir(), name)
		fixture.Must(0, os.WriteFile(path, c.data, 0o600))
		if _, err := refindex.Open(path); !errors.Is(err, c.want) || !strings.Contains(err.Error(), path) {
			t.Errorf("%s: got %v, want %v", name, err, c.want)
		}
	}
	paths := fixture.ShardFiles(t, oracle.Named("GATTACA", "CATTAG"), 2)
	if _, err := refindex.Open(paths[0], paths[0]); err == nil || !strings.Contains(err.Error(), "two genomes are named") {
		t.Errorf("a shard given twice: %v", err)
	}
}

func TestOpenSet(t *testing.T) {
	genomes := oracle.Named("GATTACA", "CATTAG", "TTTAGGG")
	paths := fixture.ShardFiles(t, genomes, 3)
	both := fixture.Must(refindex.Open(paths[1], paths[0]))
	var description bytes.Buffer
	fixture.Must(0, both.WriteSet(&description))
	part := fixture.Must(refindex.OpenSet(bytes.NewReader(description.Bytes()), paths[0]))
	if part.Checksum() != both.Checksum() || len(part.Catalog().Genomes) != 2 || part.Count([]byte("ATTA")) != 1 || both.Count([]byte("ATTA")) != 2 {
		t.Error("one shard of a set should know the whole set, and search only itself")
	}
	if _, err := refindex.OpenSet(bytes.NewReader(description.Bytes()), paths[2]); err == nil || !strings.Contains(err.Error(), "not a shard of this set") {
		t.Errorf("a foreign shard gave %v", err)
	}
	if _, err := refindex.OpenSet(strings.NewReader(strings.Replace(description.String(), "g0000", "g0009", 1))); !errors.Is(err, refindex.ErrDamaged) {
		t.Errorf("an edited description gave %v", err)
	}
}
