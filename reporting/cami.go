package reporting

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/dawgma/dawgma/internal/fileio/cell"
)

const (
	speciesLevel = 6
	strainLevel  = 7
	noLevel      = -1

	// A percentage is printed with six decimals, so it is counted in millionths. camiWhole of those make 100%.
	camiUnit  = 1_000_000
	camiWhole = 100 * camiUnit
)

var (
	camiRanks = []string{"superkingdom", "phylum", "class", "order", "family", "genus", "species", "strain"}
	// camiCodes are the Kraken codes of the ranks down to the species.
	camiCodes     = []string{"D", "P", "C", "O", "F", "G", "S"}
	notInSampleID = regexp.MustCompile(`[^A-Za-z0-9._]`)
)

// A camiRow is a taxon's share of the genome copies.
type camiRow struct {
	taxon      int
	percent    float64
	millionths int // It is the percentage as it is printed.
}

// writeCAMI writes a CAMI taxonomic profile, whose percentages are genome copies.
// Characters that a SampleID may not hold become '_'.
func (f *Formatter) writeCAMI(w io.Writer, s *Sample) error {
	out := bufio.NewWriter(w)
	fmt.Fprintf(out, "@SampleID:%s\n@Version:0.10.0\n@Ranks:%s\n@@TAXID\tRANK\tTAXPATH\tTAXPATHSN\tPERCENTAGE\n",
		notInSampleID.ReplaceAllString(cmp.Or(s.Name, "sample"), "_"), strings.Join(camiRanks, "|"))
	levels := f.camiLevels()
	byLevel := f.camiRows(levels, s.byGenome())
	if len(slices.Concat(byLevel...)) == 0 {
		s.Warn("the CAMI profile is empty, since " + s.whyNoRanks())
	}
	for level, rows := range byLevel {
		for _, row := range rows {
			ids := make([]string, level+1)
			names := make([]string, level+1)
			for _, above := range f.lineage(row.taxon) {
				if at := levels[above]; at != noLevel {
					ids[at] = f.taxids[above+1]
					names[at] = strings.ReplaceAll(f.taxa[above].Name, "|", "_")
				}
			}
			fmt.Fprintf(out, "%s\t%s\t%s\t%s\t%d.%06d\n", ids[level], camiRanks[level],
				strings.Join(ids, "|"), cell.Text(strings.Join(names, "|")), row.millionths/camiUnit, row.millionths%camiUnit)
		}
	}
	return out.Flush()
}

// whyNoRanks says why a CAMI profile has no rows, which its readers refuse.
func (s *Sample) whyNoRanks() string {
	switch {
	case s.Classified == 0:
		return "no read was classified"
	case len(s.Composition.Species) == 0:
		return "nothing is present"
	}
	return "the genomes found have no ranks: build the index with a taxonomy or lineages"
}

// camiLevels returns each taxon's place in camiRanks, or noLevel. Levels only
// grow down a lineage, so that no genome counts twice in one rank.
func (f *Formatter) camiLevels() []int {
	hasStrainBelow := make([]bool, len(f.taxa))
	for taxon := len(f.taxa) - 1; taxon > 0; taxon-- {
		if f.taxa[taxon].Rank == "strain" || hasStrainBelow[taxon] {
			hasStrainBelow[f.taxa[taxon].Parent] = true
		}
	}
	levels := slices.Repeat([]int{noLevel}, len(f.taxa))
	reached := slices.Clone(levels) // It holds the last level on the way to each taxon.
	for taxon := 1; taxon < len(f.taxa); taxon++ {
		t := f.taxa[taxon]
		level := slices.Index(camiCodes, f.codes[taxon])
		// Viruses and older taxonomies have strains without the rank.
		standsForStrain := levels[t.Parent] == speciesLevel && !hasStrainBelow[taxon] &&
			slices.Contains([]string{"no rank", "isolate", "genome", ""}, t.Rank)
		if t.Rank == "strain" || standsForStrain {
			level = strainLevel
		}
		if level > reached[t.Parent] {
			levels[taxon] = level
		}
		reached[taxon] = max(level, reached[t.Parent])
	}
	return levels
}

// camiRows returns the rows of each level, without those that round to 0.
func (f *Formatter) camiRows(levels []int, genomes abundances) [][]camiRow {
	rows := make([][]camiRow, len(camiRanks))
	clades := f.byClade(genomes)
	for _, taxon := range clades.inOrder() {
		if level := levels[taxon]; level != noLevel {
			percent := 100 * clades[taxon].copyShare
			// Formatting rounds exactly, where multiplying would not.
			millionths, _ := strconv.Atoi(strings.Replace(strconv.FormatFloat(percent, 'f', 6, 64), ".", "", 1))
			rows[level] = append(rows[level], camiRow{taxon, percent, millionths})
		}
	}
	for level := range rows {
		keepWithinWhole(rows[level])
		rows[level] = slices.DeleteFunc(rows[level], func(row camiRow) bool { return row.millionths == 0 })
	}
	return rows
}

// keepWithinWhole lowers the rows that were rounded up most, until they sum to
// no more than 100.
func keepWithinWhole(rows []camiRow) {
	excess := -camiWhole
	byGain := make([]*camiRow, len(rows))
	for i := range rows {
		excess += rows[i].millionths
		byGain[i] = &rows[i]
	}
	// The conversion forbids a fused multiply-add, so all CPUs lower the same rows.
	gain := func(row *camiRow) float64 { return float64(row.millionths) - float64(row.percent*camiUnit) }
	slices.SortStableFunc(byGain, func(a, b *camiRow) int { return cmp.Compare(gain(b), gain(a)) })
	for _, row := range byGain {
		if excess > 0 && row.millionths > 0 {
			row.millionths--
			excess--
		}
	}
}
