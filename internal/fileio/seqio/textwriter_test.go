package seqio

import (
	"slices"
	"strings"
	"testing"
)

func FuzzConvertedTextHasTheSameReads(f *testing.F) {
	for _, text := range []string{cleanFASTQ, "\n>a b\r\nAC GT\r\n\r\nN-\r\n>empty\n>c\nA", "@a\r\nAC\r\nG\r\n+a\r\n+I\r\n@\r\n\n@b\n\n+\n\n", "@a+b\nAC\n +\nII\n@c\n+\n"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		reads, err := drain(memoryReader(strings.NewReader(text), BatchBytes))
		if err != nil {
			return
		}
		for kind, mark := range map[Kind]byte{FASTA: '>', FASTQ: '@'} {
			var converted []byte
			for _, r := range reads {
				converted = (&Record{Raw: []byte(r.raw)}).AppendText(converted, kind)
			}
			again, err := drain(memoryReader(strings.NewReader(string(converted)), BatchBytes))
			isSame := func(a, b read) bool { return a.id == b.id && a.seq == b.seq && b.raw[0] == mark }
			if err != nil || !slices.EqualFunc(reads, again, isSame) {
				t.Errorf("%q gives %v and %v, not %v", converted, again, err, reads)
			}
		}
	})
}
