package pipelines

import (
	"fmt"
	"strings"
	"testing"

	"github.com/dawgma/dawgma/internal/testkit/fixture"
	"github.com/dawgma/dawgma/internal/testkit/oracle"
	"github.com/dawgma/dawgma/refindex"
)

func TestAmpliconNeedsPresenceToBeJudged(t *testing.T) {
	for want, c := range map[string]*classifyJob{
		"which nothing asks for": {job: &job{}, options: ClassifyOptions{Amplicon: true}},
		"to the merge":           {job: &job{format: Partial}, options: ClassifyOptions{Amplicon: true, Presence: true}},
	} {
		if err := c.checkPresence(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestReadsLikeAmpliconsGetAHint(t *testing.T) {
	genome := oracle.Random(oracle.Seeded(1), "ACGT", 200_000)
	index := fixture.PrunedIndex(oracle.Named(genome), refindex.PackedLabels, 21)
	for step, want := range map[int]int{1: 1, 900: 0} {
		var fasta []byte
		for i := range 200 {
			fasta = fmt.Appendf(fasta, ">r%d\n%s\n", i, genome[i*step:][:150])
		}
		var warnings []string
		options := ClassifyOptions{Sample: "gut", Presence: true, Warn: func(message string) { warnings = append(warnings, message) }}
		fixture.Must(Classify(t.Context(), index, readsOf(fasta), nil, options))
		if len(warnings) != want || want > 0 && (!strings.HasPrefix(warnings[0], "gut: ") || !strings.HasSuffix(warnings[0], "--amplicon")) {
			t.Errorf("reads %d bases apart get the warnings %q", step, warnings)
		}
	}
}
