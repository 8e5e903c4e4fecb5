package shardplan_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/dawgma/dawgma/internal/cli"
	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/refindex/internal/budget"
	"github.com/dawgma/dawgma/refindex/internal/references"
)

const genomeLength = 30_000

// Room for the graphs of one and a half unrelated genomes.
var roomForOneFamily = budget.Build(genomeLength*3/2*5/4, 0, 0)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func write(t *testing.T, path, content string) {
	t.Helper()
	must(t, os.WriteFile(path, []byte(content), 0o666))
}

// makeGenomes enters a new folder and returns records named such as "0a": the
// strain, then the family. Odd strains are on the other strand.
func makeGenomes(t *testing.T, families string, strains int) (paths, records []string) {
	t.Chdir(t.TempDir())
	random := rand.New(rand.NewPCG(3, 4))
	for _, family := range families {
		ancestor := make([]int, genomeLength)
		for i := range ancestor {
			ancestor[i] = random.IntN(4)
		}
		for strain := range strains {
			seq := make([]byte, genomeLength)
			for i, base := range ancestor {
				if random.IntN(1000) == 0 {
					base = random.IntN(4)
				}
				if strain%2 == 0 {
					seq[i] = "ACGT"[base]
				} else {
					seq[genomeLength-1-i] = "tgca"[base]
				}
			}
			name := fmt.Sprintf("%d%c", strain, family)
			paths, records = append(paths, name+".fa"), append(records, fmt.Sprintf(">%s\n%s\n", name, seq))
			write(t, name+".fa", records[len(records)-1])
		}
	}
	slices.Sort(paths)
	slices.Sort(records)
	return paths, records
}

// dawgma returns a command's exit code and its messages.
func dawgma(t *testing.T, args ...string) (int, string) {
	t.Helper()
	messages, err := os.Create(filepath.Join(t.TempDir(), "stderr"))
	must(t, err)
	stderr := os.Stderr
	os.Stderr = messages
	code := cli.Run(append([]string{"dawgma"}, args...))
	os.Stderr = stderr
	must(t, messages.Close())
	text, err := os.ReadFile(messages.Name())
	must(t, err)
	return code, string(text)
}

type recordNames []string

func (*recordNames) AddGenome(references.Genome) error { return nil }
func (r *recordNames) AddSequence(name string, seq *dna.Sequence) error {
	*r = append(*r, name)
	if seq.Length != genomeLength {
		return fmt.Errorf("%d bases", seq.Length)
	}
	return nil
}

// shard plans into out/, builds each shard within its estimate, and returns the
// sorted names in each, and the largest estimate.
func shard(t *testing.T, args ...string) (shards []string, largest int) {
	t.Helper()
	if code, messages := dawgma(t, append([]string{"shard", "--outdir", "out", "-o", "plan.tsv"}, args...)...); code != 0 {
		t.Fatal(messages)
	}
	table, err := os.ReadFile("plan.tsv")
	must(t, err)
	for _, row := range slices.Collect(strings.Lines(string(table)))[1:] {
		var name string
		var genomes, bases, memory int
		_, err := fmt.Sscan(row, &name, &genomes, &bases, &memory)
		must(t, err)
		manifest := "out/" + name + ".tsv"
		set, err := references.Resolve(references.Options{Manifests: []string{manifest}})
		must(t, err)
		var names recordNames
		must(t, set.Load(&names))
		if genomes != len(names) || bases != genomes*genomeLength {
			t.Errorf("the row %q describes %v", row, names)
		}
		if code, messages := dawgma(t, "build", "--per-record", "--manifest", manifest, "--max-memory", strconv.Itoa(memory), "-o", os.DevNull); code != 0 {
			t.Errorf("%s does not build within its estimate: %s", name, messages)
		}
		slices.Sort(names)
		shards, largest = append(shards, strings.Join(names, " ")), max(largest, memory)
	}
	return shards, largest
}

func check(t *testing.T, got []string, want ...string) {
	t.Helper()
	if got = slices.Sorted(slices.Values(got)); !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestSimilarGenomesShareAShardWithinTheBudget(t *testing.T) {
	paths, _ := makeGenomes(t, "abc", 3)
	shards, largest := shard(t, append(paths, "--max-memory", strconv.Itoa(roomForOneFamily))...)
	check(t, shards, "0a 1a 2a", "0b 1b 2b", "0c 1c 2c")
	if largest > roomForOneFamily {
		t.Errorf("a shard needs %d of %d bytes", largest, roomForOneFamily)
	}
	slices.Reverse(paths)
	if again, _ := shard(t, append(paths, "--shards", "3")...); !reflect.DeepEqual(again, shards) {
		t.Errorf("in the other order: %q, then %q", shards, again)
	}
}

func TestLineagesGroupGenomesAndPassToRelatives(t *testing.T) {
	makeGenomes(t, "abcd", 2)
	write(t, "refs.tsv", "path\tlineage\n0a.fa\tg__X;s__one\n0b.fa\tg__Y;s__two\n0c.fa\tg__X;s__one\n0d.fa\tg__Y;s__two\n1b.fa\t\n1c.fa\t\n")
	shards, _ := shard(t, "--manifest", "refs.tsv", "--shards", "2")
	check(t, shards, "0a 0c 1c", "0b 0d 1b")
}

func TestEveryCountOfShardsHoldsEachGenomeOnce(t *testing.T) {
	paths, records := makeGenomes(t, "ab", 3)
	write(t, "five.fa", strings.Join(records[1:], ""))
	for count := len(paths); count > 0; count-- {
		for _, sources := range [][]string{paths, {"--per-record", "0a.fa", "five.fa"}} {
			shards, _ := shard(t, append(sources, "--shards", strconv.Itoa(count))...)
			check(t, strings.Fields(strings.Join(shards, " ")), "0a", "0b", "1a", "1b", "2a", "2b")
			if len(shards) != count {
				t.Errorf("%d shards of %q: %q", count, sources, shards)
			}
		}
	}
	left, err := filepath.Glob("out/*")
	must(t, err)
	check(t, left, "out/shard_001.tsv")
}

func TestALargeFileIsSplitByRecordOrRefused(t *testing.T) {
	_, records := makeGenomes(t, "ab", 2)
	write(t, "all.fa", strings.Join(records, ""))
	args := []string{"all.fa", "--max-memory", strconv.Itoa(roomForOneFamily)}
	shards, _ := shard(t, append(args, "--per-record")...)
	check(t, shards, "0a 1a", "0b 1b")
	if code, messages := dawgma(t, append([]string{"shard", "--outdir", "out"}, args...)...); code != 75 || !strings.Contains(messages, "all.fa alone needs") {
		t.Errorf("exit code %d: %s", code, messages)
	}
}

func TestRefusalsKeepTheEarlierPlan(t *testing.T) {
	paths, _ := makeGenomes(t, "ab", 1)
	shard(t, append(paths, "--shards", "2")...)
	for args, want := range map[string]string{
		"--manifest out/shard_002.tsv":     "a new plan in out would replace it",
		"0a.fa --shards 2":                 "2 shards need as many genomes",
		"0a.fa --shards 0":                 "must be positive",
		"0a.fa --shards 1 --max-memory 1G": "cannot be used with --shards",
		"0a.fa --max-memory 1M":            "alone needs",
		"/dev/null":                        "not a regular file",
		"":                                 "needs FASTA files",
	} {
		if code, messages := dawgma(t, strings.Fields("shard --outdir out "+args)...); code == 0 || !strings.Contains(messages, want) {
			t.Errorf("%s: exit code %d: %s", args, code, messages)
		}
	}
	left, err := filepath.Glob("out/*")
	must(t, err)
	check(t, left, "out/shard_001.tsv", "out/shard_002.tsv")
}
