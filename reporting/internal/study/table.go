package study

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/dawgma/dawgma/internal/fileio/cell"
	"github.com/dawgma/dawgma/internal/index"
)

// Header has the first columns of the table. Two columns for each label follow them.
const Header = "sample\tlevel\tname\ttaxid\treads\tshare\tshare_low\tshare_high\tdepth\tcopy_share\tidentity\tbreadth\tverdict\talso\treads_per_million\tover_control"

const missing = "NA"

// WriteTable writes the output of dawgma profile: a row for each species, strain and relative of each sample,
// one for the rest, and one for any host.
func (s *Study) WriteTable(w io.Writer) error {
	s.compareWithBlanks()
	out := bufio.NewWriter(w)
	fmt.Fprint(out, cell.WithLabels(Header, s.labels, "", "_support"))
	for _, m := range s.samples {
		for _, r := range m.rows {
			fmt.Fprintf(out, "%s\t%s\t%s\t%d\t%.0f\t%s\t%s\t%s\t%s\t%s\t%s\t%s\t%s\t%s\t%.2f\t%s", cell.Text(m.Name), r.Level, cell.Text(r.Name), r.Taxon.ID, r.Reads,
				decimal(r.Share, 8), decimal(r.ShareLow, 8), decimal(r.ShareHigh, 8), decimal(r.Depth, 6), decimal(r.CopyShare, 8), decimal(r.Identity, 2),
				decimal(r.Breadth, 6), cmp.Or(r.Verdict, missing), cell.Text(cmp.Or(s.namesOf(r.Also), missing)), r.PerMillion, decimal(r.OverControl, 6))
			for _, l := range r.Labels {
				fmt.Fprintf(out, "\t%s\t%s", cell.Text(cmp.Or(l.Value, missing)), decimal(l.Support, 2))
			}
			fmt.Fprintln(out, strings.Repeat("\t"+missing, 2*(len(s.labels)-len(r.Labels))))
		}
	}
	return out.Flush()
}

func (s *Study) namesOf(genomes []int) string {
	var names []string
	for _, genome := range genomes[:index.NameLimit(0).Of(len(genomes))] {
		names = append(names, s.catalog.Genomes[genome].Name)
	}
	if len(names) < len(genomes) {
		names = append(names, fmt.Sprint("+", len(genomes)-len(names)))
	}
	return strings.Join(names, ",")
}

func decimal(value float64, places int) string {
	if math.IsNaN(value) {
		return missing
	}
	return strconv.FormatFloat(value, 'f', places, 64)
}
