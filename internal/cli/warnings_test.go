package cli

import (
	"fmt"
	"strings"
	"testing"
)

// warns checks that a script succeeds with one warning, which has the words. With no words, it must have none.
func (l *lab) warns(script string, words ...string) {
	l.Helper()
	_, stderr, code := l.run(script)
	if code != 0 || strings.Count(stderr, "warning:") != min(len(words), 1) {
		l.Errorf("%s: exit %d with %q", script, code, stderr)
	}
	for _, phrase := range words {
		if !strings.Contains(stderr, phrase) {
			l.Errorf("%s: got %q, want %q", script, stderr, phrase)
		}
	}
}

// everyQuery gives each way to query a file with the lab's index and database.
func everyQuery(l *lab, leastMemory, file string) (classifies, others []string) {
	l.write("sheet.csv", "sample,fastq_1\ns,"+file+"\n")
	for _, index := range []string{"refs.dawg", "DB", "DB" + leastMemory} {
		classifies = append(classifies, "dawgma classify -x "+index+" "+file, "dawgma classify --samples sheet.csv --outdir out -x "+index)
	}
	return classifies, []string{"dawgma filter -x DB " + file, "dawgma ms -x DB " + file, "dawgma mems -x DB " + file}
}

func TestParentsOfDuplexReadsKeepTheirRowsAndCountInNoTable(t *testing.T) {
	l, least := newDatabaseLab(t, 4)
	write := func(tags ...int) {
		sam, fastq := samHeader, ""
		for i, tag := range tags {
			sam += strings.TrimSpace(samRecord(fmt.Sprint("r", i), 4, l.reads[i])) + fmt.Sprintf("\tdx:i:%d\n", tag)
			fastq += fmt.Sprintf("@r%d\tqs:f:9.5\tdx:i:%d\tRG:Z:run\n%s\n+\n%s\n", i, tag, l.reads[i], strings.Repeat("I", len(l.reads[i])))
		}
		l.writeBAM("calls.bam", sam)
		l.write("calls.fq", fastq)
	}
	l.ok("dawgma set -o refs.set refs.dawg")
	const shard = "dawgma classify -x refs.dawg --set refs.set calls.bam --partial "
	for counted, tags := range map[string][]int{"2": {0, -1, -1, 1}, "3": {0, -1, -1}, "4": {0, 1, 0, 1}} {
		write(tags...)
		l.ok("rm -f text.bam; dawgma classify -x DB calls.fq --classified-out text.bam; " + shard + "m; " + shard + "s --matches m")
		for _, command := range []string{"classify -x DB calls.bam", "classify -x refs.dawg < calls.fq", "classify -x DB text.bam" + least, "merge s"} {
			l.prints("dawgma "+command+" --report r --abundance a | cut -f 1 | xargs; awk '$4 == \"R\" { print $2 }' r; awk -F '\t' '$1 != \"genome\" { n += $4 } END { print n }' a",
				strings.Join([]string{"read_id", "r0", "r1", "r2", "r3"}[:1+len(tags)], " ")+"\n"+counted+"\n"+counted+"\n")
		}
	}
}

func TestPairsAndSingleReadsMakeOneSample(t *testing.T) {
	l := newHostLab(t, 100)
	l.ok("sed 's/^@r/@s/' reads.fq > single.fq; dawgma filter -x HOST --matching -1 r1.fq -2 r2.fq > pairs.fq; dawgma filter -x HOST -1 r1.fq -2 r2.fq >> pairs.fq")
	l.write("sheet.csv", "sample,fastq_1,fastq_2\ns,single.fq,\ns,r1.fq,r2.fq\n")
	want := l.ok("(dawgma classify -x refs.dawg -1 r1.fq -2 r2.fq; dawgma classify -x refs.dawg single.fq | tail -n +2) | sort")
	for _, reads := range []string{"-1 r1.fq -2 r2.fq single.fq", "single.fq r2.fq r1.fq", "<(cat pairs.fq single.fq)", "--samples sheet.csv --outdir out; cat out/s.calls.tsv"} {
		l.prints("(dawgma classify -x refs.dawg "+reads+") | sort", want)
	}
	l.prints("dawgma filter -x HOST -1 r1.fq -2 r2.fq single.fq -o 'kept#.fq'; cat kept_1.fq kept_2.fq kept.fq", l.ok("for f in r1 r2 single; do "+everyFifth+" $f.fq; done"))
	l.fails("cat pairs.fq r1.fq r2.fq | dawgma classify -x refs.dawg -o calls", 1, "not next to its mate")
}

func TestReadsThatAreGivenTwiceAreRefused(t *testing.T) {
	l := newLab(t, 10)
	l.ok("mkdir run; cp reads.fq run; gzip -k run/reads.fq; ln -s reads.fq link.fq; gzip < reads.fq > renamed.fastq.gz")
	for _, reads := range []string{"run", "reads.fq ./reads.fq", "reads.fq link.fq", "reads.fq renamed.fastq.gz", "-1 r1.fq -2 r2.fq r2.fq"} {
		l.fails("dawgma classify -x refs.dawg -o calls "+reads, 1, "count twice")
	}
}

func TestMatesArePairedWithNoFlag(t *testing.T) {
	l, least := newDatabaseLab(t, 20)
	l.ok("mkdir run; cp r[12].fq run; paste -d '\\n' <(paste - - - - < r1.fq) <(paste - - - - < r2.fq) | tr '\\t' '\\n' > both.fq")
	for _, query := range []string{"classify -x refs.dawg", "classify -x DB" + least, "filter -x DB --matching"} {
		want := l.ok("dawgma " + query + " -1 r1.fq -2 r2.fq")
		for _, reads := range []string{"both.fq", "< both.fq", "r2.fq r1.fq", "run", "<(gzip < r1.fq) <(cat r2.fq)"} {
			l.prints("dawgma "+query+" -q "+reads+" 2>&1", want)
		}
	}
	l.write("sheet.csv", "sample,fastq_1\ns,run\n")
	l.prints("dawgma classify -x DB --samples sheet.csv --outdir out --classified-out 'c#.fq'; wc -l < out/s.calls.tsv | xargs; ls out/*.fq", "21\nout/s.c_1.fq\nout/s.c_2.fq\n")
	l.prints("dawgma classify -x DB --interleaved=false run | wc -l | xargs", "41\n")
	l.ok("sed 's,/[12] , ,' r1.fq > a.fq; sed 's,/[12] , ,' r2.fq > b.fq")
	l.fails("dawgma filter -x DB a.fq b.fq -o clean.fq", 1, "a.fq and b.fq may be mates", "--interleaved=false")
}

func TestShortReadsGetAWarningThatGivesTheExactLength(t *testing.T) {
	l, least := newDatabaseLab(t, 1)
	cut := func(name string, length, from int) {
		var reads []string
		for i := range 10 {
			reads = append(reads, l.genomes[0].Contigs[0][from+100*i:][:length])
		}
		l.write(name, fastq(reads, ""))
	}
	cut("short.fq", 12, 0)
	classifies, others := everyQuery(l, least, "short.fq")
	for _, script := range append(classifies, others...) {
		l.warns(script, "short.fq: all 10 reads are shorter than the")
	}
	l.warns("dawgma ms -x refs.dawg short.fq")
	l.warns("dawgma classify -x refs.dawg -l 101 reads.fq", "the 101 bases", "this -l")

	// The chance length of this index is 9, and its shortest hit has 16 bases.
	for length, want := range map[int]string{20: "0\n", 21: "1\n"} {
		cut(fmt.Sprint(length), length, 0)
		l.prints(fmt.Sprintf("dawgma classify -x refs.dawg %d | grep -cm 1 -w C || true", length), want)
	}
	l.warns("dawgma classify -x refs.dawg 20 reads.fq", "20 and 1 more: 10 of the 11 reads are shorter than the 21 bases")
	l.warns("dawgma classify -x refs.dawg --interleaved=false 20 21")
	l.warns("dawgma classify -x refs.dawg /dev/null")

	cut("mates.fq", 15, 50)
	l.warns("dawgma classify -x refs.dawg -1 short.fq -2 mates.fq", "all 10 pairs have both mates shorter than the 16 bases")
	l.warns("dawgma classify -x refs.dawg -1 mates.fq -2 20")
}
