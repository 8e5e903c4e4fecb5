package msengine

import "github.com/dawgma/dawgma/internal/index"

// An Extent is some bases of a read that some genomes hold around a border, where a species that
// is split by locus goes from one part to another. Those of all parts are joined by an index.Stitcher.
type Extent = index.Extent

// Extents returns the extents of each read, or nil if the part is not one of a split species.
func (p *Part) Extents(reads *Reads) *Lists[Extent] {
	if p.Place.Split == 0 {
		return nil
	}
	p.extents.Reset()
	p.extentFinder.Reset()
	for read := range reads.Len() {
		p.extents.Items = p.extentFinder.AppendExtents(p.extents.Items, p.part, reads, read)
		p.extents.EndList()
	}
	return &p.extents
}

// stitch finds the matches of each read that cross a border.
func (e *Engine) stitch(reads *Reads) {
	e.reads = reads
	e.crossed.Reset()
	e.stitcher.Reset()
	e.byPart = e.byPart[:0]
	for i := range e.parts {
		if extents := e.parts[i].Extents(reads); extents != nil {
			e.byPart = append(e.byPart, extents)
		}
	}
	for read := range reads.Len() {
		e.extents = e.extents[:0]
		for _, extents := range e.byPart {
			e.extents = append(e.extents, extents.At(read)...)
		}
		e.crossed.Items = e.stitcher.AppendStitched(e.crossed.Items, e.extents, e.catalog)
		e.crossed.EndList()
	}
}

// addCrossedMS raises the values that a match across a border makes longer.
func (e *Engine) addCrossedMS(reads *Reads) {
	e.stitch(reads)
	for read := 0; read < reads.Len() && len(e.crossed.Items) > 0; read++ {
		values, matches := e.profiles.At(read), e.crossed.At(read)
		for i, m := range matches {
			stop := m.End - e.catalog.MinMatch + 1
			if i+1 < len(matches) {
				stop = min(stop, matches[i+1].Start)
			}
			for at := m.Start; at < stop; at++ {
				values[at] = max(values[at], int32(m.End-at))
			}
		}
	}
}
