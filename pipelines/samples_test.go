package pipelines

import (
	"io"
	"strings"
	"testing"
)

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
