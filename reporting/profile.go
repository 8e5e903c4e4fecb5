package reporting

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/dawgma/dawgma/classify"
	"github.com/dawgma/dawgma/internal/fileio/cell"
	"github.com/dawgma/dawgma/internal/index"
	"github.com/dawgma/dawgma/refindex"
)

// ProfileHeader has the columns of a ProfileTable, which those of the labels follow.
const ProfileHeader = "sample\tlevel\tname\ttaxid\treads\tshare\tshare_low\tshare_high\tdepth\tcopy_share\tidentity\tbreadth\tverdict\talso"

const missing = "NA"

// A ProfileTable is the output of dawgma profile: a row for each species, strain and relative of each
// sample, and one for the rest.
type ProfileTable struct {
	to      io.Writer
	catalog *refindex.Catalog
	labels  []string
	by      string
}

// NewProfileTable writes the header of a table. If by is not "", the strains of a species are summed by
// the label of that name.
func NewProfileTable(w io.Writer, catalog *refindex.Catalog, by string) (*ProfileTable, error) {
	t := &ProfileTable{to: w, catalog: catalog, labels: catalog.LabelNames()}
	if by != "" {
		var err error
		if t.by, err = catalog.FindLabel(by); err != nil {
			return nil, err
		}
	}
	_, err := io.WriteString(w, withLabels(ProfileHeader, t.labels, "", "_support"))
	return t, err
}

// withLabels returns a header line with a column for each label and ending. A label whose name is taken gets a prefix.
func withLabels(header string, labels []string, endings ...string) string {
	columns := strings.Split(header, "\t")
	for _, name := range labels {
		name = cell.Text(name)
		for slices.ContainsFunc(endings, func(ending string) bool { return slices.Contains(columns, name+ending) }) {
			name = "label_" + name
		}
		for _, ending := range endings {
			columns = append(columns, name+ending)
		}
	}
	return strings.Join(columns, "\t") + "\n"
}

// Add writes the rows of a sample.
func (t *ProfileTable) Add(sample string, c *classify.Composition) error {
	var rows []byte
	for _, species := range c.Species {
		rows = t.appendRow(rows, sample, "species", species)
		for _, strain := range t.strainsOf(&species) {
			rows = t.appendRow(rows, sample, "strain", strain)
		}
	}
	for _, relative := range c.Relatives {
		rows = t.appendRow(rows, sample, "relative", relative)
	}
	_, err := t.to.Write(t.appendRow(rows, sample, "unknown", c.Unknown))
	return err
}

// strainsOf returns those of a species, or their sums by the table's label. A sum is named by its value, and has the
// nearest genome of its greatest strain. A new lineage has no value of its own, so it is never summed.
func (t *ProfileTable) strainsOf(species *classify.Organism) (sums []classify.Organism) {
	valueOf := func(strain classify.Organism) string {
		if strain.Verdict == classify.NewLineage {
			return ""
		}
		return t.catalog.Genomes[strain.Genome].Labels.Of(t.by)
	}
	for i, strain := range species.Strains {
		value := valueOf(strain)
		isOther := func(other classify.Organism) bool { return valueOf(other) != value }
		if value == "" {
			sums = append(sums, strain)
		} else if len(slices.DeleteFunc(slices.Clone(species.Strains[:i]), isOther)) == 0 {
			alike := slices.DeleteFunc(slices.Clone(species.Strains), isOther)
			sum := species.Sum(alike...)
			sum.Name, sum.Taxon, sum.Also = value, species.Taxon, nil
			for _, s := range alike {
				sum.Also = append(append(sum.Also, s.Genome), s.Also...)
			}
			slices.Sort(sum.Also)
			sum.Also = slices.Compact(sum.Also)
			sums = append(sums, sum)
		}
	}
	slices.SortStableFunc(sums, func(a, b classify.Organism) int { return cmp.Compare(b.Share, a.Share) })
	return sums
}

func (t *ProfileTable) appendRow(dst []byte, sample, level string, o classify.Organism) []byte {
	var also []string
	for _, genome := range o.Also[:index.NameLimit(0).Of(len(o.Also))] {
		also = append(also, t.catalog.Genomes[genome].Name)
	}
	if len(also) < len(o.Also) {
		also = append(also, fmt.Sprint("+", len(o.Also)-len(also)))
	}
	dst = fmt.Appendf(dst, "%s\t%s\t%s\t%d\t%.0f\t%.8f\t%.8f\t%.8f\t%s\t%s\t%s\t%s\t%s\t%s", cell.Text(sample), level, cell.Text(o.Name), o.Taxon.ID,
		o.Reads, o.Share, o.ShareLow, o.ShareHigh, decimal(o.Depth, 6), decimal(o.CopyShare, 8), decimal(o.Identity, 2), decimal(o.Breadth, 6),
		cmp.Or(o.Verdict, missing), cell.Text(cmp.Or(strings.Join(also, ","), missing)))
	for _, label := range t.labels {
		value, support := "", math.NaN()
		if level == "strain" {
			value, support = t.supportFor(label, o)
		}
		dst = fmt.Appendf(dst, "\t%s\t%s", cell.Text(cmp.Or(value, missing)), decimal(support, 2))
	}
	return append(dst, '\n')
}

// supportFor returns the value that a strain's nearest genome has, and the share of its group that agrees.
func (t *ProfileTable) supportFor(label string, strain classify.Organism) (value string, support float64) {
	if value = t.catalog.Genomes[strain.Genome].Labels.Of(label); value == "" {
		return "", math.NaN()
	}
	agreeing, all := 1.0, 1.0
	for _, genome := range strain.Also {
		if genome == strain.Genome {
			continue
		}
		if all++; t.catalog.Genomes[genome].Labels.Of(label) == value {
			agreeing++
		}
	}
	return value, agreeing / all
}

func decimal(value float64, places int) string {
	if math.IsNaN(value) {
		return missing
	}
	return strconv.FormatFloat(value, 'f', places, 64)
}
