//go:build workflows

package workflowtest

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func (s *study) snakemakeArgs(flags []string, config ...string) []string {
	return s.snakemakeArgsWithoutGenomes(flags, append([]string{"manifest=" + manifest, "taxonomy=" + taxonomy}, config...)...)
}

func (s *study) snakemakeArgsWithoutGenomes(flags []string, config ...string) []string {
	return slices.Concat([]string{"--snakefile", s.pipeline("snakemake/Snakefile"), "--cores", "2"}, flags,
		[]string{"--config", "samples=" + sheet, "outdir=" + outdir}, config)
}

// cluster returns flags for the SLURM profile with only its executor replaced. The file
// "submitted" gets each job's rule, megabytes and minutes.
func (s *study) cluster() []string {
	s.write("submit", "#!/bin/sh\necho \"$1 $2 $3\" >>submitted\nsh \"$4\" >>jobs.log 2>&1 &\necho $!\n")
	return []string{
		"--profile", s.pipeline("snakemake/profiles/slurm"), "--executor", "cluster-generic", "--retries", "0",
		"--cluster-generic-submit-cmd", "./submit {rule} {resources.mem_mb} {resources.runtime}",
		"--seconds-between-status-checks", "1", "--max-status-checks-per-second", "100",
	}
}

func TestSnakemakeBuildsADatabaseOnACluster(t *testing.T) {
	s := newStudy(t)
	s.prepareDatabaseJobs()
	args := s.snakemakeArgs(s.cluster(), "parts=3", "build_extra="+buildExtra, "classify_memory=300M",
		"classify_extra=--min-length 25", "results_extra=--confidence 0.7")
	s.run("snakemake", args...)
	s.checkDatabaseJobs()
	s.checkLines(s.read("submitted"), map[string]int{
		`^dawgma_plan 4000 1440$`:     1,
		`^dawgma_part 5[1-9]\d 1440$`: 3,
		`^dawgma_database 1000 1440$`: 1,
		`^dawgma_classify 800 240$`:   len(sampleNames),
	})
	if output := s.run("snakemake", args...); !strings.Contains(output, "Nothing to be done") {
		t.Errorf("a finished workflow ran again:\n%s", output)
	}
}

func TestSnakemakeTakesADatabaseAndBuildsAHost(t *testing.T) {
	s := newStudy(t)
	s.classifyDatabase(nil)
	s.classifyWithoutHost([]string{"--filter-only"}, database)
	s.padDatabase()
	// Snakemake leaves this in a folder that it has made, and takes its time for the folder's.
	s.write(database+"/.snakemake_timestamp", "")
	args := s.snakemakeArgsWithoutGenomes(nil, "index="+database, "host="+hostFASTA)
	output := s.run("snakemake", args...)
	s.checkResults(0)
	s.checkFiltered()
	s.checkProfile()
	s.checkLines(output, map[string]int{`resources: .*\bmem_mb=2067\b`: len(s.samples) + 1})
	s.checkLines(s.run("dawgma", "inspect", outdir+"/index/host"), map[string]int{`^filter_only\tyes$`: 1})
	if left, _ := filepath.Glob(s.path(outdir + "/filtered/*/*")); len(left) > 0 {
		t.Errorf("filtered reads were left: %q", left)
	}
	dryRun := append([]string{"-n"}, args...)
	if output := s.run("snakemake", dryRun...); !strings.Contains(output, "Nothing to be done") {
		t.Errorf("a finished workflow would run again:\n%s", output)
	}

	s.run("dawgma", "index", "-o", database, "--remove", "Fictus duo")
	if output := s.run("snakemake", dryRun...); !strings.Contains(output, "dawgma_classify") {
		t.Errorf("the database's update went unnoticed:\n%s", output)
	}
}

func TestSnakemakeRefusesParametersThatConflict(t *testing.T) {
	s := newStudy(t)
	for want, config := range map[string][]string{
		"only one of":          {"parts=2", "shards=2"},
		"goes with a database": {"classify_memory=1G", "shards=1"},
		"neither a database":   {"host=my data"},
		"is not a size":        {"classify_memory=lots"},
	} {
		if output, err := s.try("snakemake", s.snakemakeArgs(nil, config...)...); err == nil || !strings.Contains(output, want) {
			t.Errorf("%q: got %v:\n%s", config, err, output)
		}
	}
}

func TestSnakemakeResumesAfterAKilledJob(t *testing.T) {
	s := newStudy(t)
	s.classifyWhole(nil, "--min-length", "25", "--format", "kraken")
	s.killFirstScoringJob()
	args := s.snakemakeArgs(nil, "shards=3", "classify_extra=--min-length 25", "format=kraken")
	if output, err := s.try("snakemake", args...); err == nil {
		t.Fatalf("the killed job went unnoticed:\n%s", output)
	}
	s.checkKilled()
	if _, err := os.Stat(s.path(outdir + "/samples/single.report.txt")); err == nil {
		t.Error("the killed job's sample has a report")
	}
	if output := s.run("snakemake", args...); strings.Contains(output, "dawgma_build") {
		t.Errorf("the shards were built again:\n%s", output)
	}
	s.checkResults(3)
	if output := s.run("snakemake", args...); !strings.Contains(output, "Nothing to be done") {
		t.Errorf("a finished workflow ran again:\n%s", output)
	}
}

func TestSnakemakeWithOneShard(t *testing.T) {
	s := newStudy(t)
	s.classifyWhole([]string{"--per-record", "--min-match", "19"})
	s.starveFirstBuild()
	if output := s.run("snakemake", s.snakemakeArgs(nil, "shards=1", "per_record=true", "min_match=19")...); strings.Contains(output, "dawgma_merge") {
		t.Errorf("one shard took two rounds:\n%s", output)
	}
	s.checkStarved()
	s.checkPruned("19")
	s.checkResults(1)
	s.checkProfile()
}

func TestSnakemakeTakesAnIndexThatIsBuilt(t *testing.T) {
	for name, index := range map[string]string{"one": "whole.dawg", "shards": "my index"} {
		t.Run(name, func(t *testing.T) {
			s := newStudy(t)
			s.classifyWhole([]string{"--min-match", "auto"}, "--confidence", "0.7", "--amplicon")
			s.buildShards()
			args := s.snakemakeArgsWithoutGenomes(nil, "index="+index, "results_extra=--confidence 0.7 --amplicon")
			if name == "shards" {
				s.classifyWithoutHost(nil, "whole.dawg", "--confidence", "0.7", "--amplicon")
				s.run("snakemake", append(args, "host="+hostDatabase)...)
				s.checkFiltered()
			} else {
				s.run("snakemake", args...)
			}
			s.checkResults(0)
		})
	}
}

func TestSnakemakeDryRun(t *testing.T) {
	s := newStudy(t)
	for _, split := range []string{"shards=1", "max_memory=1G"} {
		if output := s.run("snakemake", s.snakemakeArgs([]string{"-n"}, split)...); !strings.Contains(output, "dawgma_table") {
			t.Errorf("%s: the dry run lists no table:\n%s", split, output)
		}
	}
	if _, err := os.Stat(s.path(outdir)); err == nil {
		t.Error("a dry run wrote results")
	}
}

func TestSnakemakeBuildsShardsOnACluster(t *testing.T) {
	s := newStudy(t)
	s.classifyWhole(nil)
	s.run("snakemake", s.snakemakeArgs(s.cluster(), "shards=2")...)
	s.checkResults(2)
	submitted := s.read("submitted")
	for rule, want := range map[string]int{"dawgma_build": 2, "dawgma_match": 8, "dawgma_score": 8, "dawgma_merge": 4} {
		if strings.Count(submitted, rule) != want {
			t.Errorf("want %d jobs of %s, got:\n%s", want, rule, submitted)
		}
	}
	for line := range strings.Lines(submitted) {
		var rule string
		var memory, minutes int
		if _, err := fmt.Sscan(line, &rule, &memory, &minutes); err != nil || rule == "dawgma_build" && (memory > 1000 || minutes != 1440) {
			t.Errorf("a job has the wrong resources: %s", line)
		}
	}
}

func TestSnakemakeRulesImportAlone(t *testing.T) {
	s := newStudy(t)
	s.classifyWhole(nil)
	s.write("Snakefile", fmt.Sprintf(`
module dawgma:
    snakefile: %q

use rule dawgma_classify from dawgma as mine with:
    input: index="whole.dawg", reads="my data/single reads.fq"
    output: calls="mine.tsv", abundance="mine.abundance"
`, s.pipeline("snakemake/rules/dawgma.smk"))+`    log: "mine.log"`+"\n")
	s.run("snakemake", "--cores", "1", "mine.tsv")
	s.checkSame("mine.tsv", "whole/single.calls.tsv.gz")
	s.checkSame("mine.abundance", "whole/single.abundance.tsv")
}

func TestSnakemakeRefusesBraces(t *testing.T) {
	s := newStudy(t)
	s.write(sheet, "sample,fastq_1\na{b},empty.fq\n")
	if output, err := s.try("snakemake", s.snakemakeArgs(nil)...); err == nil || !strings.Contains(output, "braces in a{b}") {
		t.Errorf("got %v:\n%s", err, output)
	}
}

func TestSnakemakeNamesMissingReads(t *testing.T) {
	s := newStudy(t)
	s.must(os.Remove(s.path("my data/empty.fq")))
	if output, err := s.try("snakemake", s.snakemakeArgs(nil)...); err == nil || !strings.Contains(output, "empty.fq") {
		t.Errorf("got %v:\n%s", err, output)
	}
}

func TestSnakemakeTakesANumberForAFolderAndSamplesWithoutReads(t *testing.T) {
	s := newStudy(t)
	s.checkWithoutReads("2027_01_02", func() {
		s.run("snakemake", s.snakemakeArgsWithoutGenomes(s.cluster(), "index="+database, "outdir=2027_01_02")...)
	})
	s.write("dated.yaml", "outdir: 2027_01_03\n")
	output := s.run("snakemake", "-n", "--snakefile", s.pipeline("snakemake/Snakefile"), "--configfile", "dated.yaml", "--config", "index="+database, "samples="+sheet)
	if !strings.Contains(output, "2027_01_03/taxa.tsv") {
		t.Errorf("the folder has another name:\n%s", output)
	}
}
