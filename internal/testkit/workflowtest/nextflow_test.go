//go:build workflows

package workflowtest

import (
	"strings"
	"testing"
)

func (s *study) nextflow(args ...string) string {
	s.Helper()
	return s.run("nextflow", append([]string{"run", s.pipeline("nextflow/main.nf"), "-ansi-log", "false",
		"--manifest", manifest, "--samples", sheet, "--taxonomy", taxonomy, "--outdir", outdir}, args...)...)
}

// This also shows that the scripts and the config are in the strict syntax.
func TestNextflowRetriesAKilledTask(t *testing.T) {
	s := newStudy(t)
	s.classifyWhole(nil, "--min-length", "25", "--format", "kraken")
	s.killFirstScoringJob()
	s.env = append(s.env, "NXF_SYNTAX_PARSER=v2")
	args := []string{"--shards", "3", "--classify_extra=--min-length 25", "--format", "kraken"}
	s.nextflow(args...)
	s.checkKilled()
	s.checkResults(3)
	if versions := s.read(outdir + "/versions.yml"); strings.Count(versions, "dawgma: ") != 6 || !strings.Contains(versions, "multiqc: 1.") {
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

func TestNextflowStubs(t *testing.T) {
	s := newStudy(t)
	s.nextflow("-stub-run")
	for _, sample := range sampleNames {
		if calls := s.read(outdir + "/samples/" + sample + ".calls.tsv.gz"); calls != "" {
			t.Errorf("a stub made calls: %s", calls)
		}
	}
}
