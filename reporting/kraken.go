package reporting

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/dawgma/dawgma/classify"
	"github.com/dawgma/dawgma/internal/fileio/cell"
)

// AppendKraken appends a call in Kraken's per-read format. Its runs count bases,
// not k-mers: each base has the taxon of the first hit that covers it, or 0.
func (f *Formatter) AppendKraken(dst, id []byte, call *classify.Call) []byte {
	status := byte('C')
	if call.Node == classify.Unclassified {
		status = 'U'
	}
	dst = append(append(append(dst, status, '\t'), id...), '\t')
	dst = append(append(dst, f.taxids[call.Node+1]...), '\t')
	for _, mate := range call.Mates {
		dst = cell.AppendInt(dst, mate.Length, '|')
	}
	dst[len(dst)-1] = '\t'
	for m, mate := range call.Mates {
		if m > 0 {
			dst = append(dst, "|:| "...)
		}
		dst = f.appendRuns(dst, mate)
	}
	dst[len(dst)-1] = '\n'
	return dst
}

// appendRuns appends at least one run, each with a space after it.
func (f *Formatter) appendRuns(dst []byte, mate classify.Mate) []byte {
	taxon, start, end := classify.Unclassified, 0, 0 // the open run
	flush := func() { dst = cell.AppendInt(append(append(dst, f.taxids[taxon+1]...), ':'), end-start, ' ') }
	extend := func(next, to int) {
		if to <= end {
			return
		}
		if next != taxon && end > start {
			flush()
			start = end
		}
		taxon, end = next, to
	}
	for _, hit := range mate.Hits {
		extend(classify.Unclassified, hit.Start)
		extend(hit.Node, hit.End)
	}
	extend(classify.Unclassified, mate.Length)
	flush()
	return dst
}

// writeKrakenReport writes a sample's counts in Kraken's report format. It always
// starts with the rows unclassified and root, on which other tools depend.
func (f *Formatter) writeKrakenReport(w io.Writer, counts *classify.Counts) error {
	direct, clade, unclassified := counts.Reads()
	children := map[int][]int{}
	for taxon := 1; taxon < len(f.taxa); taxon++ {
		if clade[taxon] > 0 {
			parent := int(f.taxa[taxon].Parent)
			children[parent] = append(children[parent], taxon)
		}
	}
	out, total := bufio.NewWriter(w), max(clade[0]+unclassified, 1)
	row := func(clade, direct int, code string, taxid uint32, name string) {
		fmt.Fprintf(out, "%6.2f\t%d\t%d\t%s\t%d\t%s\n", 100*float64(clade)/float64(total), clade, direct, code, taxid, name)
	}
	var descend func(taxon, depth int)
	descend = func(taxon, depth int) {
		row(clade[taxon], direct[taxon], f.codes[taxon], f.taxa[taxon].ID, strings.Repeat("  ", depth)+f.taxa[taxon].Name)
		slices.SortStableFunc(children[taxon], func(a, b int) int { return cmp.Compare(clade[b], clade[a]) })
		for _, child := range children[taxon] {
			descend(child, depth+1)
		}
	}
	row(unclassified, unclassified, "U", 0, "unclassified")
	descend(0, 0)
	return out.Flush()
}
