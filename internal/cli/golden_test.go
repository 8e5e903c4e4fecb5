package cli

import (
	"fmt"
	"os"
	"testing"

	"github.com/dawgma/dawgma/internal/testkit/fixture"
)

// Files that a release has written must give, in every later one, what an
// index built afresh from the same genomes gives.
func TestFilesOfFormat1StillOpen(t *testing.T) {
	l := &lab{T: t, dir: t.TempDir()}
	fixture.Must(0, os.CopyFS(l.dir, os.DirFS("../../testdata/golden/v1")))
	for _, query := range []string{
		"ms reads.fa.gz", "mems -l 5 --positions 4 reads.fa.gz", "classify reads.fa.gz", "count reads.fa.gz ACG",
		"locate --order frequency ACG AAAAA", "locate TTG", "extract", "maws",
	} {
		for _, shard := range []string{"many", "few"} {
			l.prints(fmt.Sprintf("dawgma %s -x %s.dawg", query, shard), l.ok(fmt.Sprintf("dawgma %s --per-record --ref %s.fa.gz", query, shard)))
		}
	}
	const fresh = " --per-record --ref many.fa.gz --ref few.fa.gz reads.fa.gz"
	l.prints("dawgma merge *.ms", l.ok("dawgma ms"+fresh))
	l.prints("dawgma merge *.mems", l.ok("dawgma mems"+fresh))
	l.prints("dawgma merge --format kraken *.scores", l.read("calls.kraken"))
	l.prints(`for s in many few; do dawgma classify -x $s.dawg --set both.set --matches many.matches --matches few.matches --partial $s.new reads.fa.gz; done
		dawgma merge *.new`, l.ok("dawgma classify"+fresh))
}
