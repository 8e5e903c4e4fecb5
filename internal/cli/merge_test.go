package cli

import (
	"fmt"
	"strings"
	"testing"
)

// deal builds n shards, with relatives apart, and their set.
func (l *lab) deal(n int) (names []string) {
	lines := strings.SplitAfter(l.read("refs.tsv"), "\n")
	for shard := range n {
		name, manifest := fmt.Sprintf("s%d_%d", n, shard), lines[0]
		for g := shard; g < len(l.genomes); g += n {
			manifest += lines[1+g]
		}
		l.write(name+".tsv", manifest)
		l.ok(fmt.Sprintf("dawgma build -o %s.dawg --manifest %[1]s.tsv --labels %s", name, []string{"packed", "grammar"}[shard%2]))
		names = append(names, name)
	}
	l.ok(fmt.Sprintf("dawgma set -o %d.set s%[1]d_*.dawg", n))
	return names
}

// scatter runs a query on each shard, and returns the names of the partial results.
func (l *lab) scatter(shards []string, query, extension string) (partials []string) {
	for _, shard := range shards {
		partials = append(partials, shard+"."+extension)
		l.ok(fmt.Sprintf("dawgma %s -x %s.dawg --set %d.set --partial %[2]s.%[4]s", query, shard, len(shards), extension))
	}
	return partials
}

func TestShardsGiveTheBytesOfOneIndex(t *testing.T) {
	l := newLab(t, 2000)
	const tables = " --report r --abundance a --cami c --krona k --sample-name s; cat r a c k"
	for _, n := range []int{1, 2, 5} {
		shards := l.deal(n)
		together := " -x " + strings.Join(shards, ".dawg -x ") + ".dawg"
		for _, query := range []string{"ms reads.fq", "mems -l 9 --min-quality 3 reads.fq"} {
			want := l.ok("dawgma " + query + " -x refs.dawg")
			l.prints("dawgma "+query+together, want)
			l.prints("dawgma merge "+strings.Join(l.scatter(shards, query, "part"), " "), want)
		}
		for query, format := range map[string]string{"classify reads.fq": " --format tsv", "classify --margin 0.1 -1 r1.fq -2 r2.fq": " --format kraken"} {
			want := l.ok("dawgma " + query + " -x refs.dawg" + format + tables)
			l.prints("dawgma "+query+together+format+tables, want)
			matches := " --matches " + strings.Join(l.scatter(shards, query, "matches"), " --matches ")
			l.prints("dawgma merge "+strings.Join(l.scatter(shards, query+matches, "scores"), " ")+format+tables, want)
		}
	}
}

func TestMergeRefusesWhatDoesNotMakeAWhole(t *testing.T) {
	l := newLab(t, 50)
	two, three := l.deal(2), l.deal(3)
	l.write("changed.fq", fastq(append([]string{strings.Repeat("A", 100)}, l.reads[1:]...), ""))
	l.write("fewer.fq", fastq(l.reads[:49], ""))
	for extension, query := range map[string]string{
		"ms": "ms reads.fq", "changed": "ms changed.fq", "fewer": "ms fewer.fq", "renamed": "ms r1.fq",
		"mems": "mems reads.fq", "longer": "mems -l 30 reads.fq", "matches": "classify reads.fq",
	} {
		l.scatter(two, query, extension)
	}
	l.scatter(three, "ms reads.fq", "ms")
	l.scatter(three, "classify reads.fq", "matches")
	l.ok("head -c -3 s2_1.ms > cut.ms")
	for partials, words := range map[string]string{
		"s2_0.ms": "missing", "s2_0.ms s2_1.ms s2_0.ms": "repeated", "s2_0.ms s3_1.ms": "different shard sets",
		"s2_0.ms s2_1.changed": "different reads", "s2_0.ms s2_1.fewer": "different reads", "s2_0.fewer s2_1.ms": "different reads",
		"s2_0.ms s2_1.renamed": "different reads", "s2_0.ms s2_1.mems": "holds mems", "s2_0.mems s2_1.longer": "MinLength:30",
		"s2_0.matches s2_1.matches": "--matches", "s2_0.ms cut.ms": "cut.ms", "s2_0.ms reads.fq": "not a partial result",
	} {
		l.fails("dawgma merge -o merged "+partials, 1, words)
	}
	const both = "--matches s2_0.matches --matches s2_1.matches "
	for arguments, words := range map[string]string{
		"--matches s2_0.matches reads.fq": "missing", both + "changed.fq": "different reads", both + "fewer.fq": "different reads",
		both + "reads.fq <(cat g0.fa)": "different reads", both + "--margin 0.5 reads.fq": "Margin:0.5", "--matches s2_0.ms --matches s2_1.ms reads.fq": "first round",
		"--matches s3_0.matches --matches s3_1.matches --matches s3_2.matches reads.fq": "different shard set",
	} {
		l.fails("dawgma classify -x s2_0.dawg --set 2.set --partial scores "+arguments, 1, words)
	}
	l.fails("dawgma ms -x s3_0.dawg --set 2.set --partial p reads.fq", 1, "not a shard of this set")
}
