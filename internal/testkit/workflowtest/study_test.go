//go:build workflows

package workflowtest

import (
	"bytes"
	"compress/gzip"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"
)

const (
	manifest     = "my data/refs.tsv"
	sheet        = "my data/samples.csv"
	taxonomy     = "my data/tax dump"
	outdir       = "my results"
	database     = "Bob's database"
	hostFASTA    = "my data/Bob's host.fa"
	hostDatabase = "my host"
	// These are all the flags of a build that a plan alone takes, and one for its parts too.
	buildExtra = "--labels grammar --max-memory '2 GB' --skip-unmapped --min-match=19"
)

// MultiQC would trim the third name to the first, and the last sample has no reads.
var sampleNames = []string{"single", "Bob's pair", "single_trimmed", "empty"}

func TestMain(m *testing.M) {
	bin, err := os.MkdirTemp("", "dawgma-workflows")
	if err != nil {
		panic(err)
	}
	defer os.RemoveAll(bin) //nolint:errcheck // temporary
	if output, err := exec.Command("go", "build", "-o", filepath.Join(bin, "dawgma"), "../../..").CombinedOutput(); err != nil {
		panic(fmt.Sprintf("go build: %v\n%s", err, output))
	}
	if err := os.Setenv("PATH", bin+string(os.PathListSeparator)+os.Getenv("PATH")); err != nil {
		panic(err)
	}
	m.Run()
}

// A study is a working folder with genomes, reads and their tables.
type study struct {
	*testing.T
	dir     string
	env     []string
	samples []string
	wrapper string // It is what wrapDawgma has been given.
}

// newStudy makes two species of two strains each, so three shards split one.
func newStudy(t *testing.T) *study {
	t.Parallel()
	s := &study{T: t, dir: t.TempDir(), samples: sampleNames, env: []string{"NXF_OFFLINE=true", "NXF_DISABLE_CHECK_LATEST=true", "PYTHONDONTWRITEBYTECODE=1"}}
	s.env = append(s.env, "NXF_HOME="+s.path("nextflow-home"), "XDG_CACHE_HOME="+s.path("cache"))
	random := rand.New(rand.NewPCG(1, 2))
	mutate := func(seq []byte, oneIn int) []byte {
		seq = slices.Clone(seq)
		for i := range seq {
			if random.IntN(oneIn) == 0 {
				seq[i] = "ACGT"[random.IntN(4)]
			}
		}
		return seq
	}
	var genomes [][]byte
	rows := "path\ttaxid\n"
	for species := range 2 {
		ancestor := mutate(make([]byte, 8000), 1)
		for strain := range 2 {
			name, genome := fmt.Sprintf("genome %d%d.fa", species, strain), mutate(ancestor, 200)
			s.write("my data/"+name, fmt.Sprintf(">c%d%d\n%s\n", species, strain, genome))
			genomes, rows = append(genomes, genome), rows+fmt.Sprintf("%s\t%d\n", name, 20+species)
		}
	}
	s.write(manifest, rows)
	var nodes, names string
	for _, taxon := range [][4]any{{1, 1, "no rank", "root"}, {2, 1, "domain", "Bacteria"}, {10, 2, "genus", "Fictus"}, {20, 10, "species", "Fictus unus"}, {21, 10, "species", "Fictus duo"}} {
		nodes += fmt.Sprintf("%d\t|\t%d\t|\t%s\t|\n", taxon[0], taxon[1], taxon[2])
		names += fmt.Sprintf("%d\t|\t%s\t|\t\t|\tscientific name\t|\n", taxon[0], taxon[3])
	}
	s.write(taxonomy+"/nodes.dmp", nodes)
	s.write(taxonomy+"/names.dmp", names)

	genomes = append(genomes, mutate(make([]byte, 8000), 1)) // not indexed
	// The host shares a stretch with a species, so its removal changes the reports.
	s.write(hostFASTA, fmt.Sprintf(">own\n%s\n>shared\n%s\n", genomes[4], genomes[0][:2000]))
	var files [3]strings.Builder
	for i := range 300 {
		genome := genomes[random.IntN(len(genomes))]
		for file := range files {
			at := random.IntN(len(genome) - 100)
			fmt.Fprintf(&files[file], "@r%d\n%s\n+\n%s\n", i, mutate(genome[at:at+100], 50), strings.Repeat("I", 100))
		}
	}
	// The mates' files differ only in their folders.
	for i, name := range []string{"single reads.fq", "first/mates.fq", "second/mates.fq"} {
		s.write("my data/"+name, files[i].String())
	}
	// The pair has a second lane and single reads, and a folder holds two files that are not mates.
	for name, file := range map[string]int{"lane 2's R1.fq": 2, "lane 2's R2.fq": 0, "barcode01/a.fq": 1} {
		s.write("my data/"+name, files[file].String())
	}
	s.write("my data/barcode01/b.fq", strings.ReplaceAll(files[2].String(), "@r", "@other"))
	s.write("my data/empty.fq", "")
	s.write("my data/unpaired.fq", strings.ReplaceAll(files[1].String(), "@r", "@lone"))
	s.write(sheet, "\ufeffRun 7;;\r\nSample;FASTQ 1;FASTQ 2;Control\r\nsingle;single reads.fq;;yes\r\n;;\r\nBob's pair;first/mates.fq;second/mates.fq\r\n"+
		"Bob's pair;lane 2's R1.fq;lane 2's R2.fq\r\nBob's pair;unpaired.fq;\r\nsingle_trimmed;barcode01;\r\nempty;empty.fq;\r\n")
	return s
}

func (s *study) path(name string) string { return filepath.Join(s.dir, name) }

func (s *study) must(err error) {
	s.Helper()
	if err != nil {
		s.Fatal(err)
	}
}

func (s *study) write(name, content string) {
	s.Helper()
	s.must(os.MkdirAll(filepath.Dir(s.path(name)), 0o777))
	s.must(os.WriteFile(s.path(name), []byte(content), 0o777))
}

// read returns the content of a file, decompressed.
func (s *study) read(name string) string {
	s.Helper()
	content, err := os.ReadFile(s.path(name))
	s.must(err)
	if strings.HasSuffix(name, ".gz") {
		reader, err := gzip.NewReader(bytes.NewReader(content))
		s.must(err)
		content, err = io.ReadAll(reader)
		s.must(err)
	}
	return string(content)
}

func (s *study) pipeline(name string) string {
	path, err := filepath.Abs(filepath.Join("../../../pipelines", name))
	s.must(err)
	return path
}

// try runs a tool from the PATH. One that hangs is killed with its jobs.
func (s *study) try(tool string, args ...string) (string, error) {
	s.Helper()
	_, err := exec.LookPath(tool)
	s.must(err)
	ctx, cancel := context.WithTimeout(s.Context(), 8*time.Minute)
	defer cancel()
	command := exec.CommandContext(ctx, tool, args...)
	command.Dir = s.dir
	command.Env = append(command.Environ(), s.env...)
	command.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	command.Cancel = func() error { return syscall.Kill(-command.Process.Pid, syscall.SIGKILL) }
	output, err := command.CombinedOutput()
	return string(output), err
}

func (s *study) run(tool string, args ...string) string {
	s.Helper()
	output, err := s.try(tool, args...)
	if err != nil {
		s.Fatalf("%s %q: %v\n%s", tool, args, err, output)
	}
	return output
}

// killFirstScoringJob wraps dawgma so that the first job of the second round
// gets SIGKILL while it is reading its reads, which come through a FIFO.
func (s *study) killFirstScoringJob() {
	s.wrapDawgma(`if [[ $* == *--matches*"single reads"* ]] && mkdir "$STUDY/killed" 2>/dev/null; then
	mkfifo "$STUDY/killed/reads"
	args=()
	for arg; do
		[[ $arg == *"single reads.fq" ]] && arg=$STUDY/killed/reads
		args+=("$arg")
	done
	"$DAWGMA" "${args[@]}" &
	exec 3>"$STUDY/killed/reads"
	head -n 400 "$STUDY/my data/single reads.fq" >&3
	sleep 0.5
	kill -KILL $!
	wait $!
	status=$?
	echo $status >"$STUDY/killed/status"
	exit $status
fi`)
}

// starveFirstBuild wraps dawgma so that its memory guard stops the first build of a shard or part.
func (s *study) starveFirstBuild() {
	s.wrapDawgma(`if [[ $1 == build || $* == *" --part "* ]] && mkdir "$STUDY/starved" 2>/dev/null; then
	exec "$DAWGMA" "$@" --max-memory 1M 2>"$STUDY/starved/log"
fi`)
}

func (s *study) checkStarved() {
	s.Helper()
	if log := s.read("starved/log"); !strings.Contains(log, "out of memory") {
		s.Fatalf("the first build said %s", log)
	}
}

// prepareDatabaseJobs readies a workflow's run with buildExtra, three parts and a
// classify_memory of 300M.
func (s *study) prepareDatabaseJobs() {
	s.classifyDatabase([]string{"--labels", "grammar", "--min-match", "19"}, "--min-length", "25", "--confidence", "0.7")
	s.wrapDawgma(`echo "$*" >>"$STUDY/commands"`)
	s.starveFirstBuild()
}

// checkDatabaseJobs checks the run that prepareDatabaseJobs readied.
func (s *study) checkDatabaseJobs() {
	s.Helper()
	s.checkStarved()
	s.checkResults(0)
	s.checkProfile()
	// A manifest has the checksum of every part and of the router.
	s.checkSame(outdir+"/index/database/manifest.json", database+"/manifest.json")
	s.checkLines(s.read("commands"), map[string]int{
		`^index --plan .*--skip-unmapped`:                1,
		`^index .* --part part_00[123] .*--max-memory 2`: 4,
		`^index --from-plan .*(\.dawg .*){3}`:            1,
		`^classify .*--max-memory 300M `:                 len(sampleNames),
	})
}

// checkLines counts the lines that match each pattern.
func (s *study) checkLines(text string, counts map[string]int) {
	s.Helper()
	for pattern, want := range counts {
		if got := len(regexp.MustCompile("(?m)"+pattern).FindAllString(text, -1)); got != want {
			s.Errorf("want %d lines with %s, got %d:\n%s", want, pattern, got, text)
		}
	}
}

// padDatabase adds 64 MiB to the database's folder, which shows in a request for memory.
func (s *study) padDatabase() {
	s.write(database+"/parts/padding", "")
	s.must(os.Truncate(s.path(database+"/parts/padding"), 64<<20))
}

// wrapDawgma makes the jobs' dawgma run a script first, after those of earlier calls.
func (s *study) wrapDawgma(script string) {
	binary, err := exec.LookPath("dawgma")
	s.must(err)
	s.wrapper += script + "\n"
	s.write("bin/dawgma", "#!/usr/bin/env bash\n"+s.wrapper+`exec "$DAWGMA" "$@"`+"\n")
	s.env = append(s.env, "STUDY="+s.dir, "DAWGMA="+binary, "PATH="+s.path("bin")+string(os.PathListSeparator)+os.Getenv("PATH"))
}

func (s *study) checkKilled() {
	s.Helper()
	if status := s.read("killed/status"); status != "137\n" {
		s.Fatalf("the job ended with status %s", status)
	}
}

// classifyWhole writes the expected results to whole/.
func (s *study) classifyWhole(buildFlags []string, classifyFlags ...string) {
	s.run("dawgma", append([]string{"build", "-o", "whole.dawg", "--manifest", manifest, "--taxonomy", taxonomy}, buildFlags...)...)
	s.classifyWith("whole.dawg", classifyFlags...)
}

// classifyDatabase builds a database of three parts, and writes its results to whole/.
func (s *study) classifyDatabase(indexFlags []string, classifyFlags ...string) {
	s.run("dawgma", append([]string{"index", "-o", database, "--parts", "3", "--manifest", manifest, "--taxonomy", taxonomy}, indexFlags...)...)
	s.classifyWith(database, classifyFlags...)
}

func (s *study) classifyWith(index string, flags ...string) {
	s.run("dawgma", append([]string{"classify", "-x", index, "--samples", sheet, "--outdir", "whole",
		"-o", "calls.tsv.gz", "--abundance", "abundance.tsv", "--presence", "presence.tsv"}, flags...)...)
	s.profileWith(index, flags)
	if report := s.read("whole/single.report.txt"); !strings.Contains(report, "Fictus unus") || !strings.Contains(report, "Fictus duo") {
		s.Fatalf("the whole index misses a species:\n%s", report)
	}
}

// profileWith writes the expected profile, given the flags of classify.
func (s *study) profileWith(index string, classifyFlags []string, flags ...string) {
	if slices.Contains(classifyFlags, "--amplicon") {
		flags = append(flags, "--amplicon")
	}
	s.run("dawgma", append([]string{"profile", "-x", index, "--samples", sheet, "-o", "whole/profile.tsv"}, flags...)...)
}

// checkProfile compares a workflow's profile with that in whole/.
func (s *study) checkProfile() {
	s.Helper()
	s.checkSame(outdir+"/profile.tsv", "whole/profile.tsv")
	s.checkLines(s.read(outdir+"/profile.html"), map[string]int{`<b>single</b> is a blank`: 1, `<section`: len(s.samples)})
}

// checkWithoutReads checks the run of a sheet whose samples are all empty, with a folder whose name looks like a number.
func (s *study) checkWithoutReads(folder string, run func()) {
	s.Helper()
	s.classifyDatabase(nil)
	s.write(sheet, "sample,fastq_1\n007,empty.fq\n")
	run()
	s.checkLines(s.read(folder+"/profile.tsv")+s.read(folder+"/multiqc/multiqc_report.html"), map[string]int{`^007\tunknown`: 1, `No sample has reads`: 1})
}

// classifyWithoutHost builds the host's database, adds samples in BAM and FASTA to the
// sheet, and replaces the results in whole/ with those of a pipe from dawgma filter.
func (s *study) classifyWithoutHost(hostFlags []string, index string, flags ...string) {
	s.run("dawgma", append([]string{"index", "-o", hostDatabase, hostFASTA}, hostFlags...)...)
	mates := []string{"-1", "my data/first/mates.fq", "-2", "my data/second/mates.fq"}
	// No read is as long as this match, so all are copied.
	s.run("dawgma", append([]string{"classify", "-x", index, "--min-length", "200", "--unclassified-out", "my data/pairs.bam"}, mates...)...)
	s.write("my data/reads.fa", regexp.MustCompile(`@(.*\n.*\n)\+\n.*\n`).ReplaceAllString(s.read("my data/single reads.fq"), ">$1"))
	s.write(sheet, s.read(sheet)+"pairs#1;pairs.bam;\r\nfasta.bam;reads.fa;\r\n")
	// dawgma would take these names for a pair of files and for a format, if they named an output.
	s.samples = append(slices.Clone(sampleNames), "pairs#1", "fasta.bam")
	inputs := [][]string{
		{"my data/single reads.fq"},
		append(mates, "-1", "my data/lane 2's R1.fq", "-2", "my data/lane 2's R2.fq", "my data/unpaired.fq"),
		{"my data/barcode01"}, {"my data/empty.fq"}, {"my data/pairs.bam"}, {"my data/reads.fa"},
	}
	table := []string{"table", "-o", "whole/taxa.tsv"}
	for i, sample := range s.samples {
		to := "whole/" + sample
		filter := append([]string{"dawgma", "filter", "-x", hostDatabase, "--summary", to + ".filter.json"}, inputs[i]...)
		classify := append([]string{"dawgma", "classify", "-x", index, "--sample-name", sample, "-o", to + ".calls.tsv.gz",
			"--report", to + ".report.txt", "--abundance", to + ".abundance.tsv", "--presence", to + ".presence.tsv"}, flags...)
		s.run("bash", "-o", "pipefail", "-c", shellWords(filter)+" | "+shellWords(classify))
		table = append(table, "--name", sample, to+".report.txt")
	}
	s.run("dawgma", table...)
	s.profileWith(index, flags, "--host", hostDatabase)
}

func shellWords(words []string) (line string) {
	for _, word := range words {
		line += " '" + strings.ReplaceAll(word, "'", `'\''`) + "'"
	}
	return line
}

// checkFiltered compares the counts of a workflow's filters with those in whole/.
func (s *study) checkFiltered() {
	s.Helper()
	for _, sample := range s.samples {
		var got, want struct {
			Counts struct{ Reads, Kept, Removed int }
		}
		s.must(json.Unmarshal([]byte(s.read(outdir+"/samples/"+sample+".filter.json")), &got))
		s.must(json.Unmarshal([]byte(s.read("whole/"+sample+".filter.json")), &want))
		if got != want || sample != "empty" && (got.Counts.Kept == 0 || got.Counts.Removed == 0) {
			s.Errorf("%s: got %+v, want %+v, with some reads kept and some removed", sample, got, want)
		}
	}
}

// buildShards builds the pruned shards "my index/a's.dawg" and "my index/b.dawg".
func (s *study) buildShards() {
	s.run("dawgma", "shard", manifest, "--taxonomy", taxonomy, "--min-match", "auto", "--shards", "2", "--outdir", "my index")
	for plan, index := range map[string]string{"shard_001.tsv": "a's.dawg", "shard_002.tsv": "b.dawg"} {
		s.run("dawgma", "build", "my index/"+plan, "--taxonomy", taxonomy, "-o", "my index/"+index)
	}
}

// checkPruned checks the K of the first shard that a workflow built.
func (s *study) checkPruned(minMatch string) {
	s.Helper()
	if figures := s.run("dawgma", "inspect", outdir+"/index/shard_001.dawg"); !strings.Contains(figures, "\nmin_match\t"+minMatch+"\n") {
		s.Errorf("want a min_match of %s, got:\n%s", minMatch, figures)
	}
}

func (s *study) checkSame(got, want string) {
	s.Helper()
	if s.read(got) != s.read(want) {
		s.Errorf("%s differs from %s", got, want)
	}
}

// checkResults compares a workflow's outputs with those in whole/, and counts the
// shards that it built.
func (s *study) checkResults(shards int) {
	s.Helper()
	if indexes, _ := filepath.Glob(s.path(outdir + "/index/*.dawg")); len(indexes) != shards {
		s.Errorf("want %d shards, got %q", shards, indexes)
	}
	for _, sample := range s.samples {
		for _, suffix := range []string{".calls.tsv.gz", ".report.txt", ".abundance.tsv", ".presence.tsv"} {
			s.checkSame(outdir+"/samples/"+sample+suffix, "whole/"+sample+suffix)
		}
	}
	s.checkSame(outdir+"/taxa.tsv", "whole/taxa.tsv")
	s.read(outdir + "/multiqc/multiqc_report.html")
	statistics := s.read(outdir + "/multiqc/multiqc_data/multiqc_general_stats.txt")
	for _, sample := range sampleNames[:3] {
		if !strings.Contains(statistics, "\n"+sample+"\t") {
			s.Errorf("MultiQC lacks %s:\n%s", sample, statistics)
		}
	}
}
