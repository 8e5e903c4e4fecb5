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

func TestNextflowWithOneShard(t *testing.T) {
	s := newStudy(t)
	s.classifyWhole([]string{"--per-record"})
	s.env = append(s.env, "NXF_SYNTAX_PARSER=v1")
	if output := s.nextflow("--max_memory", "1G", "--per_record"); strings.Contains(output, "DAWGMA_MERGE") {
		t.Errorf("one shard took two rounds:\n%s", output)
	}
	s.checkResults(1)
}

func TestNextflowTakesAnIndexThatIsBuilt(t *testing.T) {
	for name, index := range map[string]string{"one": "whole.dawg", "shards": "my index/*.dawg"} {
		t.Run(name, func(t *testing.T) {
			s := newStudy(t)
			s.classifyWhole([]string{"--min-match", "auto"}, "--confidence", "0.7")
			s.buildShards()
			s.nextflowWithoutGenomes("--index", index, "--results_extra=--confidence 0.7")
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
	s := newStudy(t)
	s.nextflow("-stub-run")
	for _, sample := range sampleNames {
		if calls := s.read(outdir + "/samples/" + sample + ".calls.tsv.gz"); calls != "" {
			t.Errorf("a stub made calls: %s", calls)
		}
	}
}
