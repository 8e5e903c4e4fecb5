package pipelines

import (
	"io"
	"strings"
	"testing"
)

func TestASampleNameMayHave200Bytes(t *testing.T) {
	if err := checkName(strings.Repeat("é", 100)); err != nil {
		t.Errorf("a name of 200 bytes gave %v", err)
	}
	if err := checkName(strings.Repeat("é", 100) + "s"); err == nil || !strings.Contains(err.Error(), "longer than 200 bytes") {
		t.Errorf("a name of 201 bytes gave %v", err)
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
