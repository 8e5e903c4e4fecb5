package reporting

import (
	"github.com/dawgma/dawgma/classify"
	"github.com/dawgma/dawgma/internal/fileio/cell"
)

// AppendKraken appends a call in Kraken's per-read format. Its runs count bases,
// not k-mers: each base has the taxon of the first hit that covers it, or 0.
func (f *Formatter) AppendKraken(dst, id []byte, call *classify.Call) []byte {
	status := byte('C')
	if call.Taxon == classify.Unclassified {
		status = 'U'
	}
	dst = append(append(append(dst, status, '\t'), id...), '\t')
	dst = append(append(dst, f.taxids[call.Taxon+1]...), '\t')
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
		extend(hit.Taxon, hit.End)
	}
	extend(classify.Unclassified, mate.Length)
	flush()
	return dst
}
