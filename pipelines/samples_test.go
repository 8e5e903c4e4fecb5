package pipelines

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestEveryNameThatASampleMayHaveCanStartAFileName(t *testing.T) {
	longest := "é"
	for checkName(longest+"é") == nil && len(longest) < 1000 {
		longest += "é"
	}
	if err := os.WriteFile(filepath.Join(t.TempDir(), longest+".unclassified_1.fastq.gz"), nil, 0o600); err != nil || len(longest) < 100 {
		t.Errorf("names may have %d bytes: %v", len(longest), err)
	}
}

func TestSamplesOfOneTableNeedOneIndex(t *testing.T) {
	var table strings.Builder
	err := ClassifySamples([]Sample{{Name: "a"}, {Name: "b"}}, &table, func(Sample) (Result, error) {
		index, fastq := study(4)
		return Classify(t.Context(), index, readsOf(fastq), io.Discard, ClassifyOptions{})
	})
	if err == nil || !strings.Contains(err.Error(), "sample b: the samples were not all classified with one index") || table.Len() > 0 {
		t.Errorf("got the error %v and the table %q", err, table.String())
	}
}
