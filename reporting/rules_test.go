package reporting

import (
	"io"
	"testing"

	"github.com/dawgma/dawgma/classify"
)

// The reads of genome b round to 0.00, but it has some.
func TestPresentAbundancesLeaveOutOnlyWhatHasNoReads(t *testing.T) {
	f := NewFormatter(toyIndex())
	abundances := []classify.Abundance{{}, {Reads: 0.004, ReadShare: 0.001, CopyShare: 1}}
	unexplained := classify.Abundance{Reads: 3.996, ReadShare: 0.999}
	expect(t, written(func(w io.Writer) error { return f.WritePresentAbundances(w, abundances, unexplained) }),
		"level\tname\ttaxid\treads\tread_share\tcopy_share\n"+
			"genome\tb\t13\t0.00\t0.00100000\t1.00000000\n"+
			"species\tB|<b>\t13\t0.00\t0.00100000\t1.00000000\n"+
			"unexplained\tunexplained\t0\t4.00\t0.99900000\t0.00000000\n")
}
