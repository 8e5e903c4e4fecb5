package host

import (
	"slices"

	"github.com/dawgma/dawgma/internal/store/dna"
)

// adapterBases is how much of an adapter must match. About one short read in 10,000 has such a match by chance.
const adapterBases = 13

// adapterStarts are what a read goes on with after a short insert.
var adapterStarts = []string{
	"AGATCGGAAGAGC", // Illumina TruSeq and NEBNext, both mates
	"CTGTCTCTTATAC", // Illumina Nextera, both mates
	"TGGAATTCTCGGG", // Illumina small RNA
	"AAGTCGGAGGCCA", // MGI, first mate
	"AAGTCGGATCGTA", // MGI, second mate
}

var adapterWindows = func() (windows []uint64) {
	var batch dna.Batch
	for _, start := range adapterStarts {
		batch.Add([]byte(start), nil)
	}
	for _, adapter := range batch.Reads {
		windows = append(windows, batch.Duplex().Bases.Window(adapter.Start)&dna.Mask(adapterBases))
	}
	return windows
}()

// trim drops the seeds of a short read that lie in an adapter or beyond it, for an adapter on either strand. It reports
// whether any seed was dropped.
func (m *Matcher) trim(mates []read) (dropped bool) {
	for i := range mates {
		r := &mates[i]
		if r.length > shortRead {
			continue
		}
		seeds := r.to - r.from
		for _, run := range m.batch.Runs(r.number) {
			for at := run.Start; at+adapterBases <= run.End; at++ {
				if m.isAdapter(at) {
					for r.from < r.to && int(m.places[r.to-1])+m.scheme.K > at {
						r.to--
					}
				}
				if m.isAdapter(m.text.Opposite(at, adapterBases)) {
					for r.from < r.to && int(m.places[r.from]) < at+adapterBases {
						r.from++
					}
				}
			}
		}
		dropped = dropped || r.to-r.from < seeds
	}
	return dropped
}

func (m *Matcher) isAdapter(at int) bool {
	return slices.Contains(adapterWindows, m.text.Bases.Window(at)&dna.Mask(adapterBases))
}
