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
	checkGolden(t, "v1", "",
		"mems -l 5 --positions 4 reads.fa.gz", "count reads.fa.gz ACG", "locate --order frequency ACG AAAAA", "locate TTG", "maws")
}

func TestFilesOfFormat2StillOpen(t *testing.T) {
	checkGolden(t, "v2", "--min-match 17",
		"mems --positions 4 reads.fa.gz", "count starts.fa", "locate --order frequency starts.fa", "locate starts.fa")
}

// verdicts leaves of a presence table what no later model may change.
const verdicts = " | cut -f 1-5,10"

// Scores of format 2 have no runners-up and no places, but still tell what is present.
func TestScoresOfFormats2And3StillGivePresence(t *testing.T) {
	l := &lab{T: t, dir: t.TempDir()}
	fixture.Must(0, os.CopyFS(l.dir, os.DirFS("../../testdata/golden")))
	const fresh = "dawgma classify -x v2/few.dawg -x v2/many.dawg v1/reads.fa.gz"
	l.prints("dawgma merge v3/*.scores", l.read("v3/calls.tsv"))
	l.prints("dawgma merge v3/*.scores --presence -"+verdicts, l.ok("cat v3/presence.tsv"+verdicts))
	const total = ` | awk '{ reads += $4 } END { printf "%.0f", reads }'`
	l.prints("dawgma merge v3/*.scores --abundance -"+total, l.ok("cat v3/abundance.tsv"+total))
	const species = " --presence - | cut -f 1-3,5 | sort"
	l.prints("dawgma merge v2/*.sketched"+species, l.ok(fresh+species))
	l.prints("dawgma merge v2/few.sketched v3/many.scores"+species, l.ok(fresh+species))
}

func TestScoresOfFormat4MergeButNotWithEarlierOnes(t *testing.T) {
	l := &lab{T: t, dir: t.TempDir()}
	fixture.Must(0, os.CopyFS(l.dir, os.DirFS("../../testdata/golden")))
	l.prints("dawgma merge v4/*.scores", l.read("v4/calls.tsv"))
	l.prints("dawgma merge v4/*.scores --presence -"+verdicts, l.ok("cat v4/presence.tsv"+verdicts))
	l.fails("dawgma merge v4/few.scores v3/many.scores", 1, "different rules", "second round")
}

func TestScoresOfFormat5GiveTheTablesOfTheirShards(t *testing.T) {
	l := &lab{T: t, dir: t.TempDir()}
	fixture.Must(0, os.CopyFS(l.dir, os.DirFS("../../testdata/golden")))
	const shards, tables = " -x v2/few.dawg -x v2/many.dawg", " -o calls --abundance a --presence -" + verdicts + "; cat calls a"
	l.prints("dawgma merge v5/*.scores"+shards+tables, l.ok("dawgma classify v1/reads.fa.gz"+shards+tables))
}

// printsButTaxids is prints for the output of a stored index, whose local taxids a new one does not share.
func (l *lab) printsButTaxids(stored, fresh string) {
	l.Helper()
	const withoutTaxids = ` | awk -F '\t' 'NR == 1 { calls = $3 == "taxid" } calls { $3 = "" } 1'`
	l.prints(stored+withoutTaxids, l.ok(fresh+withoutTaxids))
}

// checkGolden checks a folder of files that were built with the given flags.
// All folders come from the genomes and reads in v1.
func checkGolden(t *testing.T, folder, buildFlags string, queries ...string) {
	t.Helper()
	l := &lab{T: t, dir: t.TempDir()}
	fixture.Must(0, os.CopyFS(l.dir, os.DirFS("../../testdata/golden/"+folder)))
	for _, name := range []string{"many.fa.gz", "few.fa.gz", "reads.fa.gz"} {
		l.write(name, string(fixture.Must(os.ReadFile("../../testdata/golden/v1/"+name))))
	}
	l.ok("gzip -dc reads.fa.gz | cut -c 1-20 > starts.fa")
	for _, query := range append(queries, "ms reads.fa.gz", "classify reads.fa.gz", "extract") {
		for _, shard := range []string{"many", "few"} {
			l.printsButTaxids(fmt.Sprintf("dawgma %s -x %s.dawg", query, shard), fmt.Sprintf("dawgma %s %s --per-record --ref %s.fa.gz", query, buildFlags, shard))
		}
	}
	fresh := " " + buildFlags + " --per-record --ref many.fa.gz --ref few.fa.gz reads.fa.gz"
	l.prints("dawgma merge *.ms", l.ok("dawgma ms"+fresh))
	l.prints("dawgma merge *.mems", l.ok("dawgma mems"+fresh))
	l.prints("dawgma merge --format kraken *.scores", l.read("calls.kraken"))
	l.printsButTaxids(`for s in many few; do dawgma classify -x $s.dawg --set both.set --matches many.matches --matches few.matches --partial $s.new reads.fa.gz; done
		dawgma merge *.new`, "dawgma classify"+fresh)
}

// db has genomes that span its parts, crowd has narrow lists of genomes, and host is only a filter.
func TestADatabaseOfFormat1StillOpensAndChanges(t *testing.T) {
	l := &lab{T: t, dir: t.TempDir()}
	fixture.Must(0, os.CopyFS(l.dir, os.DirFS("../../testdata/golden/database1")))
	l.ok("gzip -dc reads.fa.gz | cut -c 1-40 > starts.fa")
	const fresh = " --min-match 17 --ref wide.fa.gz --ref twin.fa.gz --ref other.fa.gz"
	for _, query := range []string{"classify --exhaustive reads.fa.gz", "ms reads.fa.gz", "mems --positions 4 reads.fa.gz", "locate starts.fa", "extract"} {
		l.printsButTaxids("dawgma "+query+" -x db", "dawgma "+query+fresh)
	}
	const butScores = " | cut -f 1-6,9-"
	l.prints("dawgma classify -x db reads.fa.gz"+butScores, l.ok("cat calls.tsv"+butScores))
	l.prints("dawgma mems -x crowd reads.fa.gz", l.ok("dawgma mems --min-match 17 --per-record --ref crowd.fa.gz reads.fa.gz"))
	l.prints("dawgma filter -x host reads.fa.gz | grep '>'", ">foreign\n")
	l.prints("dawgma index -o db --remove twin; dawgma index -o db --add twin.fa.gz; dawgma ms -x db reads.fa.gz", l.ok("dawgma ms reads.fa.gz"+fresh))
}

// bee was written by the first release with a digest of each genome. Its taxids count from 2.
func TestAStoredDatabaseKeepsItsTaxids(t *testing.T) {
	l := &lab{T: t, dir: t.TempDir()}
	fixture.Must(0, os.CopyFS(l.dir, os.DirFS("../../testdata")))
	l.ok("mv golden/database1/bee DB; printf 'path\\tlineage\\nbee/vdv1.fa\\td__Viruses;s__Aardvark virus\\n' > new.tsv")
	const taxids = "dawgma inspect --genomes DB | tail -n +2 | cut -f 1,4 | xargs"
	l.prints("dawgma classify -x DB --interleaved bee/reads.fq.gz --report - | cut -f 4-", l.ok("cut -f 4- golden/database1/bee.report"))
	l.prints("dawgma index -o DB --manifest bee/refs.tsv;"+taxids, "dwv 6 vdv1 7 vdv1dwv5 8 vdv1dwv9 9\n")
	l.prints("dawgma index -o DB --remove 7 2>&1 | grep removed;"+taxids, "dawgma: removed 1 genome: vdv1\ndwv 6 vdv1dwv5 8 vdv1dwv9 9\n")
	l.fails("dawgma index -o DB --remove 7", 1, `"7"`)
	fresh := l.ok("dawgma index -o NEW new.tsv; dawgma inspect --genomes NEW | tail -n 1 | cut -f 4 | xargs printf")
	l.prints("dawgma index -o DB --add new.tsv;"+taxids, "dwv 6 vdv1 "+fresh+" vdv1dwv5 8 vdv1dwv9 9\n")
}

func TestStoredShardsKeepTheirTaxidsBesideANewOne(t *testing.T) {
	l := &lab{T: t, dir: t.TempDir()}
	fixture.Must(0, os.CopyFS(l.dir, os.DirFS("../../testdata/golden/v1")))
	l.write("added.fa", ">c\nGATTACA\n")
	const stored = "dawgma inspect --genomes many.dawg few.dawg"
	l.prints("dawgma build -o added.dawg added.fa;"+stored+" added.dawg | grep -v ^added", l.ok(stored))
}

// An older part is built again, with tiles, when its relatives are added.
func TestAPartOfFormat1TakesFurtherRelatives(t *testing.T) {
	l := &lab{T: t, dir: t.TempDir()}
	fixture.Must(0, os.CopyFS(l.dir, os.DirFS("../../testdata/golden/database1")))
	l.ok("gzip -dc crowd.fa.gz | sed 's/^>/>twin_/' > more.fa; dawgma index -o crowd --add --per-record more.fa")
	l.prints("dawgma inspect crowd | grep ^format", "format\t2\n")
	l.prints("dawgma mems -x crowd --positions 3 crowd.fa.gz", l.ok("dawgma mems --min-match 17 --per-record --ref crowd.fa.gz --ref more.fa --positions 3 crowd.fa.gz"))
}

// full.dawg has sets of over 64 genomes, tiles.dawg has joints too, and split has borders.
func TestFilesOfFormat3AndADatabaseOfFormat2StillOpenAndChange(t *testing.T) {
	l := &lab{T: t, dir: t.TempDir()}
	fixture.Must(0, os.CopyFS(l.dir, os.DirFS("../../testdata/golden/database2")))
	l.ok("gzip -dc reads.fa.gz | cut -c 1-90 > starts.fa")
	const fresh = " --per-record --ref relatives.fa.gz"
	l.prints("dawgma mems -l 8 -x full.dawg reads.fa.gz", l.ok("dawgma mems -l 8 reads.fa.gz"+fresh))
	for _, stored := range []string{"tiles.dawg", "split"} {
		l.prints("dawgma inspect "+stored+" | awk '$1 == \"joints\" { print ($2 > 0) }'", "1\n")
		// A fresh full index has no tiles.
		for _, query := range []string{"mems -l 17 --positions 4 reads.fa.gz", "count starts.fa", "locate starts.fa", "locate --order frequency starts.fa", "extract"} {
			l.prints("dawgma "+query+" -x "+stored, l.ok("dawgma "+query+fresh))
		}
	}
	calls := l.ok("dawgma classify -x tiles.dawg reads.fa.gz")
	l.prints("dawgma classify -x split --exhaustive reads.fa.gz", calls)
	l.prints(`dawgma set -o one.set split; dawgma classify -x split --set one.set --partial matches reads.fa.gz
		dawgma classify -x split --set one.set --matches matches --partial scores reads.fa.gz; dawgma merge scores`, calls)
	l.ok("dawgma extract -x split r07 > r07.fa; dawgma index -o split --remove r07; dawgma index -o split --add --per-record r07.fa")
	l.prints("dawgma classify -x split reads.fa.gz", calls)
}
