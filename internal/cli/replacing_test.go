package cli

import (
	"fmt"
	"maps"
	"os/exec"
	"slices"
	"strings"
	"testing"
)

// outputsByKind has every way to write a file, as a command that lacks only its name.
var outputsByKind = map[string][]string{
	"calls":     {"classify -x refs.dawg reads.fq -o", "classify -x refs.dawg --format kraken -1 r1.fq -2 r2.fq -o"},
	"report":    {"classify -x refs.dawg reads.fq --report", "classify -x refs.dawg /dev/null --report"},
	"abundance": {"classify -x refs.dawg reads.fq --abundance"},
	"cami":      {"classify -x refs.dawg reads.fq --cami"},
	"mpa":       {"classify -x refs.dawg reads.fq --mpa"},
	"krona":     {"classify -x refs.dawg reads.fq --krona", "classify -x refs.dawg reads.fq --present-only --krona"},
	"presence":  {"classify -x refs.dawg reads.fq --presence"},
	"summary":   {"classify -x refs.dawg reads.fq --summary"},
	"page":      {"classify -x refs.dawg reads.fq --html", "report s.report --title 'Ward 4' -o"},
	"filter":    {"filter -x DB reads.fq --summary"},
	"ms":        {"ms -x refs.dawg reads.fq -o", "ms -x refs.dawg --format spumoni reads.fq -o", "ms -x refs.dawg --format bedgraph reads.fq -o"},
	"mems":      {"mems -x refs.dawg reads.fq -o", "mems -x refs.dawg --positions 1 reads.fq -o"},
	"count":     {"count -x refs.dawg ACGT -o"},
	"locate":    {"locate -x refs.dawg ACGTA -o"},
	"maws":      {"maws -x refs.dawg -L 7 -o"},
	"table":     {"table s.report -o", "table s.report --format biom -o"},
	"index":     {"build g0.fa -o", "build g1.fa --min-match auto -o"},
	"part":      {"index --from-plan PLAN --part part_001 -o"},
	"set":       {"set refs.dawg -o"},
	"partial":   {"ms -x refs.dawg --set refs.set reads.fq --partial"},
	"shard":     {"shard --shards 2 --outdir shards g0.fa g5.fa -o"},
	"list":      {"list --manifest refs.tsv -o"},
	"inspect":   {"inspect refs.dawg -o", "inspect DB -o", "inspect --genomes DB -o"},
}

func TestAnOutputReplacesOnlyItsOwnKind(t *testing.T) {
	l := newLab(t, 5)
	l.ok(`dawgma index -o DB g0.fa; dawgma index --plan -o PLAN g0.fa; dawgma set -o refs.set refs.dawg
		dawgma classify -x refs.dawg reads.fq --report s.report; printf 'sample\treads\n' > notes; printf '{"a": 1}' > other; : > empty`)
	files := map[string][]string{"reads": {"r2.fq"}, "genome": {"g3.fa"}, "the user's": {"notes", "other"}}
	for kind, commands := range outputsByKind {
		for i, command := range commands {
			files[kind] = append(files[kind], fmt.Sprint(kind, i))
			l.ok(fmt.Sprintf("dawgma %s %s%d", command, kind, i))
		}
	}
	for kind, commands := range outputsByKind {
		var script strings.Builder
		for _, other := range slices.Sorted(maps.Keys(files)) {
			for _, file := range files[other] {
				check := "if dawgma %[1]s old 2> log; then echo replaced %[2]s; fi; grep -q -e --force log; cmp old %[2]s"
				if other == kind {
					check = "dawgma %[1]s old || echo kept %[2]s"
				}
				fmt.Fprintf(&script, "cp %[2]s old; { "+check+"; } | { grep -e ^replaced -e ^kept || true; }\n", commands[0], file)
			}
		}
		l.prints(script.String(), "")
		l.ok(fmt.Sprintf("cp empty old; dawgma %[1]s old; cp r2.fq old; dawgma %[1]s old --force; if cmp old r2.fq; then false; fi", commands[0]))
	}
}

func TestSequencesAreReplacedOnlyByForce(t *testing.T) {
	l := newLab(t, 5)
	l.ok("dawgma index -o DB g0.fa; gzip -c r1.fq > r1.fq.gz; gzip < /dev/null > none.fq.gz")
	l.writeBAM("old.bam", samHeader)
	for _, command := range []string{
		"filter -x DB -o r[12].fq", "filter -x DB reads.fq -o r1.fq.gz", "filter -x DB reads.fq -o old.bam", "filter -x DB reads.fq -o 'r#1.fq'",
		"classify -x DB --unclassified-out r[12].fq", "extract -x DB -o g1.fa",
	} {
		before := l.ok("cksum *.*")
		l.fails("dawgma "+command, 1, "holds sequences", "--force")
		l.prints("cksum *.*", before)
		l.ok("cp -r . ../forced; (cd ../forced; dawgma " + command + " --force); rm -r ../forced")
	}
	l.ok("dawgma filter -x DB reads.fq -o none.fq.gz")
	l.fails("dawgma filter -x DB --force reads.fq -o reads.fq", 1, "also an input")
}

func TestOnlyOurOwnTaxonomyAndPlanAreReplaced(t *testing.T) {
	l := newLab(t, 1)
	l.ok("dawgma inspect refs.dawg --taxdump tax; dawgma inspect refs.dawg --taxdump tax")
	l.write("tax/nodes.dmp", "1\t|\t1\t|\tno rank\t|\n")
	l.fails("dawgma inspect refs.dawg --taxdump tax", 1, "nodes.dmp", "--force")

	const shard = "dawgma shard --per-record --outdir plan all.fa --shards "
	l.ok("cat g?.fa > all.fa; " + shard + "3; " + shard + "3; cp g0.fa plan/shard_009.part_1.fa; " + shard + "2")
	l.prints("ls plan", "shard_001.part_1.fa\nshard_001.tsv\nshard_002.part_1.fa\nshard_002.tsv\nshard_009.part_1.fa\n")
	l.write("plan/shard_002.tsv", "my notes\n")
	l.fails(shard+"2", 1, "shard_002", "--force")
}

func TestTheOutputsOfAllSamplesAreCheckedFirst(t *testing.T) {
	l := newLab(t, 5)
	l.write("sheet.csv", "sample,fastq_1,fastq_2\na,reads.fq,\na.b,r1.fq,r2.fq\n")
	l.ok("mkdir out; cp r2.fq out/a.b.left_2.fq")
	const classify = "dawgma classify -x refs.dawg --samples sheet.csv --outdir out "
	l.fails(classify+"--unclassified-out 'left#.fq'", 1, "a.b.left_2.fq", "--force")
	l.fails(classify+"-o b.x --report x", 1, "would both write")
	l.ok(classify + "--html page.html; " + classify + "--html page.html")
}

func TestSeveralTaxaGoToOneFile(t *testing.T) {
	l := newLab(t, 5)
	l.fails("dawgma classify -x refs.dawg reads.fq --taxon g0 --taxon-out a.fq --taxon g1 --taxon-out b.fq", 2, "every --taxon")
}

func TestAMountedFileIsWrittenInPlace(t *testing.T) {
	if exec.Command("unshare", "-rm", "true").Run() != nil {
		t.Skip("needs unshare, and the right to mount")
	}
	l := newLab(t, 20)
	const mounted = "unshare -rm sh -c 'mount --bind outside calls && dawgma classify -x refs.dawg -o calls --report report "
	l.ok("touch outside calls; head -c -30 reads.fq > cut.fq")
	l.fails(mounted+"cut.fq'", 1, "truncated")
	l.prints("cat outside", "")
	l.prints(mounted+"reads.fq'; cat outside calls; test -s report; ls -A | grep -c dawgma- || true", l.ok("dawgma classify -x refs.dawg reads.fq")+"0\n")
}
