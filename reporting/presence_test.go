package reporting

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/dawgma/dawgma/classify"
	"github.com/dawgma/dawgma/internal/index/taxonomy"
	"github.com/dawgma/dawgma/internal/testkit/fixture"
	"github.com/dawgma/dawgma/refindex"
)

func TestVerdictsInThePresenceTable(t *testing.T) {
	presence := new(classify.Composition)
	presence.SpeciesFindings = []classify.Finding{
		{Taxon: speciesA, Present: true, Reads: 9, Depth: 2, Breadth: 0.25, ExpectedBreadth: 0.5, Identity: 99.5, Verdict: classify.Partial},
		{Taxon: speciesB, Genome: 1, Identity: 98, Verdict: classify.Shared, SharedWith: 0},
	}
	presence.GenomeFindings = []classify.Finding{
		{Taxon: speciesB, Genome: 1, Identity: 98, Verdict: classify.Shared, SharedWith: 0},
		{Taxon: strain, Identity: 58.23, Verdict: classify.TooFew},
		{Taxon: strain, Identity: math.NaN()},
	}
	f := fixture.Must(NewFormatter(toyIndex().Catalog(), Options{}))
	table := func(w io.Writer) error { return f.writePresence(w, presence) }
	expect(t, written(table), "level\tname\ttaxid\tpresent\treads\tdepth\tbreadth\tidentity\texpected_breadth\tverdict\n"+
		"species\tA\t11\tyes\t9\t2.000000\t0.250000\t99.50\t0.500000\tpartial\n"+
		"species\tB|<b>\t13\tno\t0\t0.000000\t0.000000\t98.00\t0.000000\tshared: A\n"+
		"genome\tb\t13\tno\t0\t0.000000\t0.000000\t98.00\t0.000000\tshared: =a\n"+
		"genome\t'=a\t12\tno\t0\t0.000000\t0.000000\tNA\t0.000000\ttoo few\n"+
		"genome\t'=a\t12\tno\t0\t0.000000\t0.000000\tNA\t0.000000\tNA\n")

	f.codes[speciesA] = "G1"
	if text := string(written(table)); strings.Count(text, "shared: =a\n") != 2 {
		t.Errorf("a genome of no species is not named itself:\n%s", text)
	}
}

func TestATrackTakesOneLineOfTheSummary(t *testing.T) {
	summary := Summary{Sample: "[\n 1, 2]", Tracks: []track{{Taxid: 11, Name: "A", Reads: []int{0, 12, 3}}}}
	text := written(func(w io.Writer) error { return writeSummary(w, &summary) })
	var decoded Summary
	fixture.Must(0, json.Unmarshal(text, &decoded))
	if !reflect.DeepEqual(decoded, summary) || !strings.Contains(string(text), `"reads": [0,12,3]`+"\n") {
		t.Errorf("the summary is\n%s", text)
	}
}

func TestPresentAbundancesLeaveOutOnlyWhatHasNoReads(t *testing.T) {
	f, sample := fixture.Must(NewFormatter(toyIndex().Catalog(), Options{})), sampleOf(0, abundance{}, abundance{1, 1})
	sample.KeepsAbsent, sample.Classified = false, 4
	expect(t, written(func(w io.Writer) error { return f.writeAbundances(w, sample) }),
		"level\tname\ttaxid\treads\tread_share\tcopy_share\n"+
			"genome\tb\t13\t1.00\t0.25000000\t1.00000000\n"+
			"species\tB|<b>\t13\t1.00\t0.25000000\t1.00000000\n"+
			"unexplained\tunexplained\t0\t3.00\t0.75000000\t0.00000000\n")
}

func TestTheSummaryHasTheTracksOfTheLeadingSpecies(t *testing.T) {
	presence := new(classify.Composition)
	presence.Tracks = map[int][]int{}
	var taxa []taxonomy.Node
	for taxon := range 2 * maxTracks {
		taxa = append(taxa, taxonomy.Node{Taxon: refindex.Taxon{ID: uint32(1000 + taxon), Name: fmt.Sprint("s", taxon)}})
		presence.SpeciesFindings = append(presence.SpeciesFindings, classify.Finding{Taxon: taxon})
		presence.Tracks[taxon] = []int{taxon, 1}
	}
	delete(presence.Tracks, 0)
	tracks := leadingTracks(presence, taxa)
	first := track{Taxid: 1001, Name: "s1", Reads: []int{1, 1}}
	if len(tracks) != maxTracks || !reflect.DeepEqual(tracks[0], first) || tracks[maxTracks-1].Reads[0] != maxTracks {
		t.Errorf("the tracks are %v", tracks)
	}
}
