package cli

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/dawgma/dawgma/internal/testkit/fixture"
	"github.com/dawgma/dawgma/refindex"
)

// catalogOf returns "name:known bases:assembly" for each genome of the given indexes,
// or of one set file.
func (l *lab) catalogOf(names ...string) string {
	var paths []string
	for _, name := range names {
		paths = append(paths, filepath.Join(l.dir, name))
	}
	var index *refindex.Index
	if filepath.Ext(names[0]) == ".set" {
		index = fixture.Must(refindex.OpenSet(strings.NewReader(l.read(names[0]))))
	} else {
		index = fixture.Open(l.T, paths...)
	}
	set := index.Catalog()
	assemblyOf, _ := set.Assemblies()
	var rows []string
	for g, genome := range set.Genomes {
		rows = append(rows, fmt.Sprintf("%s:%d:%d", genome.Name, genome.Known(), assemblyOf[g]))
	}
	return strings.Join(rows, " ")
}

func (l *lab) hasCatalog(want string, names ...string) {
	l.Helper()
	if got := l.catalogOf(names...); got != want {
		l.Errorf("%v has %s, want %s", names, got, want)
	}
}

func TestKnownBasesAndAssembliesAreTheSameInEveryKindOfIndex(t *testing.T) {
	const first = ">a E. coli strain K chromosome<A>NNNxx<B>>b E. coli strain L chromosome<B>"
	const second = ">c E. coli strain K plasmid p1<C>RY\n>d E. coli strain L plasmid p1<A>"
	l := referenceLab(t, map[string]string{
		"all.fa": first + second, "first.fa": first, "second.fa": second, "map": "a 562\nb 562\nc 562\nd 562\n",
	})
	const flags = " --per-record --taxonomy DB/taxonomy --seqid2taxid map "
	const want = "a:800:0 b:400:1 c:400:0 d:400:1"
	l.ok("dawgma build -o x.dawg" + flags + "all.fa; dawgma index -o whole --parts 2" + flags + "all.fa")
	l.hasCatalog(want, "x.dawg")
	l.hasCatalog(want, "whole")

	l.ok("dawgma shard --shards 4 --outdir plan -o plan.tsv" + flags + `all.fa
		for n in 1 2 3 4; do dawgma build -o $n.dawg --manifest plan/shard_00$n.tsv` + flags + `; done
		dawgma set -o all.set [1-4].dawg`)
	l.hasCatalog(want, "1.dawg", "2.dawg", "3.dawg", "4.dawg")
	l.hasCatalog(want, "all.set")

	l.ok("dawgma index -o grown" + flags + "second.fa; dawgma index -o grown --add" + flags + "first.fa")
	l.hasCatalog(want, "grown")
	l.ok("dawgma index -o grown --remove a")
	l.hasCatalog("b:400:0 c:400:1 d:400:0", "grown")

	l.ok("dawgma build -o files.dawg --taxonomy DB/taxonomy --seqid2taxid map first.fa second.fa")
	l.hasCatalog("first:1200:0 second:800:1", "files.dawg")
}

func TestStoredFilesWithoutAmbiguousCounts(t *testing.T) {
	l := &lab{T: t, dir: t.TempDir()}
	fixture.Must(0, os.CopyFS(l.dir, os.DirFS("../../testdata/golden")))
	for _, version := range []string{"v1", "v2"} {
		l.hasCatalog("f0:900:0 f1:840:1 f2:2:2", version+"/few.dawg")
		if got := l.catalogOf(version + "/both.set"); !strings.HasPrefix(got, "f0:900:0 f1:843:1 f2:2:2 ") {
			t.Errorf("the set of %s has %s", version, got)
		}
		// The new set has the counts, and the stored result of the other shard has not.
		l.prints(fmt.Sprintf(`cd %s; dawgma set -o new.set few.dawg many.dawg
			dawgma ms -x few.dawg --set new.set --partial new.part ../v1/reads.fa.gz
			dawgma merge many.ms new.part`, version), l.ok("dawgma merge "+version+"/*.ms"))
	}
	l.hasCatalog("other:560:0 twin:1800:1 wide:3600:2", "database1/db")
}

func TestIdenticalGenomesOfDifferentSpeciesCauseAWarning(t *testing.T) {
	var many strings.Builder
	for i := range 10 {
		fmt.Fprintf(&many, ">r%d d__Bacteria;s__Species %[1]d\n%s\n", i, strings.Repeat("GATTACA", 9+i/2))
	}
	l := referenceLab(t, map[string]string{
		"a.fa": ">1<A>>2<B>", "b.fa": ">x<B>>y<A>", "c.fa": ">1<A>", "many.fa": many.String(),
		"a.tsv":    "path\tlineage\na.fa\ts__One\n",
		"b.tsv":    "path\tlineage\nb.fa\ts__Two\n",
		"same.tsv": "path\tlineage\nb.fa\ts__One;t__Strain\nc.fa\ts__Two\n",
	})
	const warning = `"a" (One) and "b" (Two) are identical`
	for _, command := range []string{"dawgma build -o x.dawg", "dawgma index --force -o db"} {
		l.warnsThat(command+" b.tsv a.tsv", warning)
		l.says(command+" a.tsv same.tsv", "identical", false)
		l.says(command+" a.fa b.fa", "identical", false)
		l.prints(command+" --per-record many.fa 2>&1 | grep -c identical", "3\n")
		l.warnsThat(command+" --per-record many.fa", "in all, 5 sequences")
	}
	l.warnsThat("dawgma index -o grown b.tsv; dawgma index -o grown --add a.tsv", warning)
}
