//go:build workflows

package workflowtest

import (
	"strings"
	"testing"
)

func (s *study) nextflow(args ...string) string {
	s.Helper()
	return s.nextflowWithoutGenomes(append([]string{"--manifest", manifest, "--taxonomy", taxonomy}, args...)...)
}

func (s *study) nextflowWithoutGenomes(args ...string) string {
	s.Helper()
	return s.run("nextflow", append([]string{"run", s.pipeline("nextflow/main.nf"), "-ansi-log", "false", "--samples", sheet, "--outdir", outdir}, args...)...)
}

// trace returns flags that write each task's process and bytes of memory to "trace.tsv".
func (s *study) trace() []string {
	s.write("trace.config", "trace { enabled = true; raw = true; overwrite = true; file = 'trace.tsv'; fields = 'process,memory' }\n")
	return []string{"-c", "trace.config"}
}

func TestNextflowBuildsADatabase(t *testing.T) {
	s := newStudy(t)
	s.prepareDatabaseJobs()
	s.env = append(s.env, "NXF_SYNTAX_PARSER=v2")
	args := []string{"--parts", "3", "--build_extra=" + buildExtra, "--classify_memory", "300M",
		"--classify_extra=--min-length 25", "--results_extra=--confidence 0.7"}
	s.nextflow(append(s.trace(), args...)...)
	s.checkDatabaseJobs()
	s.checkLines(s.read("trace.tsv"), map[string]int{
		`^DAWGMA_PART\t59\d{7}$`:       3,
		`^DAWGMA_PART\t62\d{7}$`:       1, // The retry asks for more.
		`^DAWGMA_DATABASE\t107\d{7}$`:  1,
		`^DAWGMA_CLASSIFY\t314572800$`: len(sampleNames),
	})
	s.checkLines(s.read(outdir+"/index/references.parts.tsv"), map[string]int{`^part_00`: 3})
	s.checkLines(s.read(outdir+"/versions.yml"), map[string]int{`dawgma: `: 6})
	if output := s.nextflow(append(args, "-resume")...); strings.Contains(output, "Submitted") {
		t.Errorf("a finished workflow ran again:\n%s", output)
	}
}

func TestNextflowTakesADatabaseAndBuildsAHost(t *testing.T) {
	s := newStudy(t)
	s.classifyDatabase(nil)
	s.classifyWithoutHost([]string{"--filter-only"}, database)
	s.padDatabase()
	s.env = append(s.env, "NXF_SYNTAX_PARSER=v2")
	s.nextflowWithoutGenomes(append(s.trace(), "--index", database, "--host", hostFASTA)...)
	s.checkResults(0)
	s.checkFiltered()
	s.checkProfile()
	s.checkLines(s.run("dawgma", "inspect", outdir+"/index/host"), map[string]int{`^filter_only\tyes$`: 1})
	s.checkLines(s.read(outdir+"/versions.yml"), map[string]int{`DAWGMA_(HOST|FILTER)`: 2})
	s.checkLines(s.read("trace.tsv"), map[string]int{`^DAWGMA_CLASSIFY\t221\d{7}$`: len(s.samples)})
}

// This also shows that the scripts and the config are in the strict syntax.
func TestNextflowRetriesKilledAndStarvedTasks(t *testing.T) {
	s := newStudy(t)
	s.classifyWhole([]string{"--min-match", "auto"}, "--min-length", "25", "--format", "kraken")
	s.killFirstScoringJob()
	s.starveFirstBuild()
	s.env = append(s.env, "NXF_SYNTAX_PARSER=v2")
	args := []string{"--shards", "3", "--min_match", "auto", "--classify_extra=--min-length 25", "--format", "kraken"}
	s.nextflow(args...)
	s.checkKilled()
	s.checkStarved()
	s.checkPruned("15")
	s.checkResults(3)
	if versions := s.read(outdir + "/versions.yml"); strings.Count(versions, "dawgma: ") != 7 || !strings.Contains(versions, "multiqc: 1.") {
		t.Errorf("versions.yml:\n%s", versions)
	}
	if output := s.nextflow(append(args, "-resume")...); strings.Contains(output, "Submitted") {
		t.Errorf("a finished workflow ran again:\n%s", output)
	}
}

// The local executor would refuse the request, and end the run.
func TestNextflowAsksForNoMoreMemoryThanThereIs(t *testing.T) {
	s := newStudy(t)
	s.classifyDatabase(nil)
	s.env = append(s.env, "NXF_SYNTAX_PARSER=v2")
	s.nextflowWithoutGenomes("--index", database, "--classify_memory", "900T")
	s.checkResults(0)
}

func TestNextflowWithOneShard(t *testing.T) {
	s := newStudy(t)
	s.classifyWhole([]string{"--per-record"})
	s.env = append(s.env, "NXF_SYNTAX_PARSER=v1")
	if output := s.nextflow("--shards", "1", "--per_record"); strings.Contains(output, "DAWGMA_MERGE") {
		t.Errorf("one shard took two rounds:\n%s", output)
	}
	s.checkResults(1)
	s.checkProfile()
}

func TestNextflowTakesAnIndexThatIsBuilt(t *testing.T) {
	for name, index := range map[string]string{"one": "whole.dawg", "shards": "my index/*.dawg"} {
		t.Run(name, func(t *testing.T) {
			s := newStudy(t)
			s.classifyWhole([]string{"--min-match", "auto"}, "--confidence", "0.7", "--amplicon")
			s.buildShards()
			args := []string{"--index", index, "--results_extra=--confidence 0.7 --amplicon"}
			if name == "shards" {
				s.classifyWithoutHost(nil, "whole.dawg", "--confidence", "0.7", "--amplicon")
				s.nextflowWithoutGenomes(append(args, "--host", hostDatabase)...)
				s.checkFiltered()
			} else {
				s.nextflowWithoutGenomes(args...)
			}
			s.checkResults(0)
		})
	}
}

func TestNextflowRefusesADollarSign(t *testing.T) {
	s := newStudy(t)
	s.write(sheet, "sample,fastq_1\na$b,empty.fq\n")
	output, err := s.try("nextflow", "run", s.pipeline("nextflow/main.nf"), "--samples", sheet, "--manifest", manifest)
	if err == nil || !strings.Contains(output, "dollar sign in a$b") {
		t.Errorf("got %v:\n%s", err, output)
	}
}

func TestNextflowStubs(t *testing.T) {
	for _, split := range []string{"--max_memory=1G", "--shards=2"} {
		t.Run(split, func(t *testing.T) {
			s := newStudy(t)
			s.nextflow("-stub-run", split, "--host", hostFASTA)
			for _, sample := range sampleNames {
				if calls := s.read(outdir + "/samples/" + sample + ".calls.tsv.gz"); calls != "" {
					t.Errorf("a stub made calls: %s", calls)
				}
				if counts := s.read(outdir + "/samples/" + sample + ".filter.json"); counts != "" {
					t.Errorf("a stub made counts: %s", counts)
				}
			}
		})
	}
}

func TestNextflowTakesANumberForAFolderAndSamplesWithoutReads(t *testing.T) {
	s := newStudy(t)
	args := []string{"run", s.pipeline("nextflow/main.nf"), "--samples", sheet, "--index", database, "--outdir"}
	s.checkWithoutReads("20270102", func() { s.run("nextflow", append(args, "20270102")...) })
	if output, err := s.try("nextflow", append(args, "2027.10")...); err == nil || !strings.Contains(output, "write it as ./2027.10") {
		t.Errorf("got %v:\n%s", err, output)
	}
}
