package cli

import (
	"os/exec"
	"strings"
	"testing"
)

func TestIndexReplacesOnlyTheSameDatabase(t *testing.T) {
	l := newLab(t, 1)
	l.ok(`dawgma index -o DB refs.tsv; dawgma index -o RECORDS --per-record g0.fa; dawgma index -o HOST --filter-only g0.fa
		dawgma index --plan -o PLAN g0.fa > /dev/null; mkdir edited; sed 's/A/C/' g0.fa > edited/g0.fa; head -n 3 refs.tsv > fewer.tsv`)
	before := l.ok("cat DB/manifest.json RECORDS/manifest.json HOST/manifest.json")
	for arguments, words := range map[string]string{
		"DB fewer.tsv": "would have 2", "DB g?.fa": "another taxon", "DB refs.tsv --min-match 21": "not 21", "DB --from-plan PLAN": "would have 1",
		"RECORDS --per-record edited/g0.fa": "another sequence", "RECORDS g0.fa": `"g0" is new`,
	} {
		l.fails("dawgma index -o "+arguments, 1, words, "--add", "--force")
	}
	for _, arguments := range []string{"DB --filter-only refs.tsv", "HOST g0.fa", "HOST --filter-only g1.fa", "HOST --filter-only edited/g0.fa"} {
		if _, stderr, code := l.run("dawgma index -o " + arguments); code != 1 || !strings.Contains(stderr, "--force") || strings.Contains(stderr, "--add") {
			t.Errorf("%s: exit %d with %q", arguments, code, stderr)
		}
	}
	l.prints(`touch g0.fa; dawgma index -o DB refs.tsv; dawgma index -o RECORDS --per-record - < g0.fa; dawgma index -o HOST --filter-only g0.fa
		cat DB/manifest.json RECORDS/manifest.json HOST/manifest.json`, before)
	l.prints("dawgma index -o DB --force g0.fa; dawgma inspect DB | grep ^genomes", "genomes\t1\n")
}

func TestAnUpdateOfALinkedCopyLeavesTheOriginal(t *testing.T) {
	l := newLab(t, 20)
	want := l.ok("dawgma index -o DB g0.fa g1.fa; dawgma classify -x DB reads.fq")
	l.ok(`mkdir FOLDERS FILES FILES/parts; ln -s "$PWD"/DB/* FOLDERS; ln -s "$PWD"/DB/[dmr]* FILES; ln -s "$PWD"/DB/parts/* FILES/parts`)
	l.fails("dawgma index -o FOLDERS --add g5.fa", 1, "FOLDERS/parts is a link")
	l.prints("dawgma index -o FILES --add g5.fa; dawgma classify -x DB reads.fq", want)
}

func TestWithoutLocksOnlyANewFolderIsBuilt(t *testing.T) {
	const failing = "strace -f -o /dev/null -e trace=fcntl -e inject=fcntl:error=ENOLCK -P "
	if exec.Command("sh", "-c", failing+"/ true").Run() != nil {
		t.Skip("needs strace, and the right to trace")
	}
	l := newLab(t, 1)
	const index = failing + `"$(pwd -P)/DB/dawgma-build.lock" dawgma index -o DB `
	l.ok(index + "g0.fa")
	l.fails(index+"--add g1.fa", 1, "cannot be locked")
}

func TestRemovingAgainTakesNothingElse(t *testing.T) {
	l := newLab(t, 1)
	l.write("refs.tsv", "path\tname\ttaxid\ng0.fa\t562\t9\ng1.fa\tb\t562\ng4.fa\tc\t\ng5.fa\td\t\n")
	l.ok("dawgma index -o DB refs.tsv")
	l.fails("dawgma index -o DB --remove 562", 1, "genome:562")
	taxid := strings.TrimSpace(l.ok("dawgma inspect --genomes DB | grep ^c | cut -f 4"))
	for name, removed := range map[string]string{"genome:562": "562", taxid: "c"} {
		l.prints("dawgma index -o DB --remove "+name+" 2>&1 | grep removed", "dawgma: removed 1 genome: "+removed+"\n")
		l.fails("dawgma index -o DB --remove "+name, 1, "no genome named")
	}
	l.prints("dawgma inspect --genomes DB | cut -f 1 | xargs", "genome b d\n")
}

func TestAGivenTaxidIsKeptWithoutATaxonomy(t *testing.T) {
	l := newLab(t, 1)
	const header, taxa = "path,taxid,lineage\n", " | tail -n +2 | cut -f 4-6 | tr '\\t\\n' ': '"
	l.write("m.csv", header+"g0.fa,562,\ng1.fa,666,g__V;s__V c\ng2.fa,11,g__S;s__S a\ng3.fa,12,g__S;s__S a\n")
	const want = "562:taxid 562:no rank 666:V c:species 11:taxid 11:no rank 12:taxid 12:no rank "
	l.prints("dawgma index -o DB m.csv; dawgma inspect --genomes DB"+taxa, want)
	l.prints(`dawgma shard --shards 4 --outdir plan m.csv > /dev/null; for m in plan/*.tsv; do dawgma build -o $m.dawg $m; done
		dawgma inspect --genomes plan/*.dawg`+taxa, want)
	l.prints("sed 's/>/>kraken:taxid|77|/' g4.fa > k.fa; dawgma index -o K k.fa; dawgma inspect --genomes K"+taxa, "77:taxid 77:no rank ")
	l.write("strains.csv", header+"g0.fa,562,s__A;t__1\ng1.fa,562,s__A;t__2\n")
	l.prints("dawgma index -o S strains.csv; dawgma classify -x S g0.fa -o /dev/null --report - | grep -w S | cut -f 5", "562\n")
	l.write("two.csv", header+"g0.fa,562,s__A\ng1.fa,562,s__B\n")
	l.fails("dawgma index -o TWO two.csv", 1, "line 2", "line 3", "taxid 562")
}

func TestTheDepthOfATaxonomyIsLimited(t *testing.T) {
	l := newLab(t, 1)
	l.write("deep.tsv", "path\tlineage\ng0.fa\t"+strings.Repeat("a;", 1000)+"\n")
	l.write("deeper.tsv", "path\tlineage\ng0.fa\t"+strings.Repeat("a;", 1001)+"\n")
	l.prints("dawgma index -o DB deep.tsv; dawgma classify -x DB g0.fa --report - | dawgma table - | wc -l | xargs", "1003\n")
	l.fails("dawgma index -o NEW deeper.tsv", 1, "1001 levels", "limit is 1000")
}

func TestADatabaseWithoutItsManifestIsMendedButNotReplaced(t *testing.T) {
	l := newLab(t, 1)
	l.prints("dawgma index -o DB g0.fa; rm DB/manifest.json", "")
	l.fails("dawgma index -o DB g1.fa", 1, "--force")
	l.prints("dawgma index -o DB g0.fa; dawgma inspect --genomes DB | tail -n +2 | cut -f 1", "g0\n")
}
