package cli

import (
	"fmt"
	"strings"
	"testing"
)

// await defines a shell function that repeats a command until it succeeds.
const await = `await() { for _ in $(seq 600); do if eval "$*" > /dev/null 2>&1; then return; fi; sleep 0.1; done; echo "never: $*" >&2; kill -KILL $!; exit 1; }
`

func TestALiveRunShowsItsReadsSoFarAndKeepsThemAtASignal(t *testing.T) {
	l := newStrainLab(t)
	const tables = " --report r --abundance a --presence p --html page.html -o calls.gz"
	l.ok("mkdir half whole; head -n 4000 mix.fq > half.fq; mkfifo pipe; (cd half; dawgma classify -x ../DB < ../half.fq" + tables + "); (cd whole; dawgma classify -x ../DB < ../mix.fq" + tables + ")")
	for _, signal := range []string{"TERM", "INT"} {
		// Without job control, a shell makes its background jobs ignore SIGINT.
		l.ok(await + `set -m; rm -f r a p page.html calls.gz
			dawgma classify -x DB -t 3 --every 50ms < pipe` + tables + ` &
			exec 3> pipe; cat half.fq >&3
			await "cmp r half/r && cmp a half/a && cmp p half/p && grep http-equiv=.refresh page.html"
			test ! -e calls.gz
			tail -n +4001 mix.fq >&3; printf '@unfinished\nACGT' >&3
			await cmp r whole/r
			kill -` + signal + ` $!; wait $!
			for f in r a p calls.gz; do cmp $f whole/$f; done
			test "$(grep -c http-equiv=.refresh page.html)" = 0`)
	}
	l.fails("dawgma profile -x DB mix.fq --every 0s", 2, "positive time")
	l.fails("dawgma profile -x DB --watch mix.fq", 1, "needs folders")
	l.fails("head -n 6 mix.fq | dawgma profile -x DB --every 1h -o cut.tsv", 1, "record 2")
}

// writeRun writes the reads of a1 as barcode01 and those of b1 as barcode02, in the layout of a sequencer.
const writeRun = `mkdir -p run/fastq_pass/barcode0{1,2} run/fastq_fail/barcode01 run/bam_pass/barcode01
	grep --no-group-separator -A 3 ^@a1 mix.fq > a.fq; grep --no-group-separator -A 3 ^@b1 mix.fq > b.fq
	cp b.fq run/fastq_fail/barcode01/poor.fq
`

func TestWatchReadsEachFileOnceItIsWhole(t *testing.T) {
	l := newStrainLab(t)
	l.ok(await + writeRun + `P=run/fastq_pass
		head -n 2000 a.fq | gzip > first.gz; tail -n +2001 a.fq | gzip > second.gz
		cp first.gz $P/barcode01/0.fastq.gz; head -c 3000 second.gz > $P/barcode01/1.fastq.gz
		dawgma profile -x DB --watch --every 50ms run -o live.tsv --html live.html &
		has() { await "cut -f 1,2,5 live.tsv | grep -x '$1	species	$2'"; }
		has barcode01 500
		head -n 402 b.fq > $P/barcode02/0.fastq; cp a.fq run/bam_pass/barcode01/copy.fq; tail -c +3001 second.gz >> $P/barcode01/1.fastq.gz
		has barcode01 1400
		test "$(grep -c barcode02 live.tsv)" = 0
		sed -n 403,800p b.fq >> $P/barcode02/0.fastq
		has barcode02 200
		tail -n +801 b.fq >> $P/barcode02/0.fastq; touch run/final_summary_1.txt
		wait $!`)
	l.prints("cat live.tsv", l.ok("dawgma profile -x DB run"))
	l.prints("cut -f 1-3,5 live.tsv | grep strain", "barcode01\tstrain\ta1\t1400\nbarcode02\tstrain\tb1\t400\n")
	l.warns("dawgma profile -q -x DB run", "fastq_fail is left out")

	l.write("sheet.csv", "sample,fastq_1,control\npatient,run/fastq_pass/barcode02,\nwater,run/fastq_pass/barcode03,yes\n")
	l.prints("dawgma profile -x DB --watch --samples sheet.csv | cut -f 1,2,5 | grep -v species", "sample\tlevel\treads\npatient\tstrain\t400\npatient\tunknown\t0\nwater\tunknown\t0\n")
	l.prints("dawgma classify -x DB --watch run/fastq_pass/barcode02", l.ok("dawgma classify -x DB b.fq"))
	l.fails("dawgma classify -x DB --watch run -o /dev/null --report pooled", 1, `"barcode01"`, `"barcode02"`)

	l.ok("printf '@cut\nAC' > run/fastq_pass/barcode02/1.fastq")
	l.ok("touch damaged.tsv")
	l.fails("dawgma profile -x DB --watch run -o damaged.tsv", 1, "1.fastq is unfinished or damaged")
	l.ok("cmp damaged.tsv live.tsv")
	l.warns(await+`rm run/final_summary_1.txt; dawgma profile -q -x DB --watch --every 50ms run -o stopped.tsv &
		await cmp stopped.tsv live.tsv; kill $!; wait $!`, "1.fastq was left out")
}

func TestAWatchedFileMayBeRenamedOrCompressedAndMatesMayComeApart(t *testing.T) {
	l := newStrainLab(t)
	l.ok(await + writeRun + `P=run/fastq_pass/barcode01
		head -n 400 a.fq > $P/x.tmp.fastq; sed -n 401,800p a.fq > $P/y.fastq; head -n 400 b.fq > $P/z_R1.fastq
		dawgma profile -x DB --watch --every 50ms run -o live.tsv &
		await "cut -f 2,5 live.tsv | grep -x 'species	200'"
		mv $P/x.tmp.fastq $P/x.fastq; tail -n +801 a.fq >> $P/y.fastq; gzip $P/y.fastq; cp $P/z_R1.fastq $P/z_R2.fastq; touch run/final_summary_1.txt
		wait $!`)
	l.prints("cut -f 2,5 live.tsv | grep species", "species\t1500\n")
}

func TestASignalThatEndsTheReaderOfAPipeKeepsTheFiles(t *testing.T) {
	l := newStrainLab(t)
	l.ok(await + `mkfifo in out; cat out > /dev/null & reader=$!
		dawgma profile -x DB --every 50ms --html page.html < in > out &
		exec 3> in; cat mix.fq >&3; await grep reads page.html
		kill $reader; wait $reader || true; kill $!; wait $!
		test "$(grep -c http-equiv=.refresh page.html)" = 0`)
}

func TestBarcodesAreSamples(t *testing.T) {
	l := newStrainLab(t)
	l.ok(writeRun + "cp a.fq run/fastq_pass/barcode01; cp b.fq run/fastq_pass/barcode02; mkdir run/fastq_pass/unclassified; grep --no-group-separator -A 3 '^@[on]' mix.fq > run/fastq_pass/unclassified/0.fq")
	want := l.ok("dawgma profile -x DB run/fastq_pass")
	l.ok(`sed 's/^@a1.*/&\tBC:Z:barcode01/; s/^@b1.*/&\tBC:Z:barcode02/' mix.fq > dorado.fq
		sed 's/^@a1.*/& barcode=barcode01/; s/^@b1.*/& barcode=barcode02/; s/^@[on].*/& barcode=unclassified/' mix.fq > minknow.fq
		dawgma classify -x DB -l 200 dorado.fq -o /dev/null --unclassified-out dorado.bam
		dawgma classify -x DB run --outdir folders`)
	for _, reads := range []string{"dorado.fq", "dorado.bam", "< minknow.fq", "run/fastq_pass/*"} {
		l.prints("dawgma profile -t 3 -x DB "+reads, want)
		l.fails("dawgma classify -x DB -o /dev/null --report r "+reads, 1, `"barcode01"`, `"barcode02"`, "--outdir")
		l.prints("dawgma classify -x DB -o /dev/null --sample-name pool --report - "+reads, l.ok("dawgma classify -x DB -o /dev/null --report - mix.fq"))
		l.ok("rm -rf tags; dawgma classify -x DB --outdir tags --classified-out c.bam " + reads + "; for f in taxa.tsv barcode0{1,2}.{calls.tsv,report.txt}; do cmp tags/$f folders/$f; done")
		l.prints("dawgma classify -x DB tags/barcode02.c.bam", l.read("folders/barcode02.calls.tsv"))
	}
	l.prints(`sed 's/BC:Z:/RG:Z:run_model_kit_/' dorado.fq | dawgma profile -x DB`, want)
	// Barcodes that cannot be told apart in time are never pooled.
	l.ok("mkdir -p nest/one; cp dorado.fq nest/one; touch nest/final_summary.txt")
	for _, reads := range []string{"nest", "--watch nest", "b.fq dorado.fq"} {
		l.fails("dawgma profile -x DB "+reads, 1, `"barcode01"`, `"barcode02"`, "--sample-name")
	}
	l.ok("mkdir taken; cp a.fq taken/barcode01.u.fq; for _ in $(seq 20); do cat dorado.fq; done > long.fq")
	l.fails("dawgma classify -x DB long.fq --outdir taken --unclassified-out u.fq", 1, "barcode01.u.fq")
	// The bases of an Illumina index read name no sample, and a tag cannot lead out of the folder.
	l.prints(`sed 's/^@a1.*/&\tBC:Z:ACGT-AAAA/; s/^@b1.*/&\tBC:Z:ACGT-AAAC/' mix.fq | dawgma profile -x DB | cut -f 1 | uniq`, "sample\nstdin\n")
	l.prints(`sed 's,^@b1.*,&\tBC:Z:../x,' b.fq | dawgma classify -x DB --outdir odd; ls odd | grep calls`, "_._x.calls.tsv\n")
	var many strings.Builder
	for i := range 1025 {
		fmt.Fprintf(&many, ">r barcode=b%d\nACGT\n", i)
	}
	l.write("many.fa", many.String())
	l.fails("dawgma profile -x DB many.fa -o many.tsv", 1, "limit of 1024 barcodes")
}
