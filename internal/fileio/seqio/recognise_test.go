package seqio

import (
	"strings"
	"testing"
)

func TestHoldsSequences(t *testing.T) {
	long := strings.Repeat("ACGT", 10*describeBytes)
	for content, want := range map[string]bool{
		cleanFASTQ: true, "\ufeff\r\n>a\r\nacgu-\r\n": true, ">" + long + "\n" + long: true, ">a\n>b\nMKV*\n": true,
		"@a\n\n+\n\n": true, sampleBAM(): true, "@HD\tVN:1.6\n": true, "LOCUS       NC_1\n": true,
		"": false, "ACGT\n": false, ">a\n3 2 1 \n": false, ">a\n\n>b\n1 \n": false, "read_id\tlength\n": false,
		"@SampleID:s\n@@TAXID\tRANK\n2\tsuperkingdom\n": false, "@SampleID:s\n@@TAXID\tRANK\n": false,
	} {
		if got := HoldsSequences(writeFile(t, "name.fa", content)); got != want {
			t.Errorf("%.40q: got %v", content, got)
		}
	}
}
