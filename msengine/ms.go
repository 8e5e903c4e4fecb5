package msengine

import "github.com/dawgma/dawgma/internal/store/mem"

// MS returns the matching statistics of each read: for each base, the length
// of the longest prefix of the read from there that occurs in the index. A
// pruned index gives 0 in place of each value below its MinMatch.
func (e *Engine) MS(reads *Reads) *Lists[int32] {
	e.open.MustBeOpen()
	profiles := &e.profiles
	profiles.Reset()
	total := 0
	for _, read := range reads.Reads {
		total += read.Length
		profiles.Ends = append(profiles.Ends, total)
	}
	profiles.Items = mem.Resize(profiles.Items, total)
	clear(profiles.Items)
	for i := range e.parts {
		s := &e.parts[i]
		if i == 0 {
			s.ms(reads, profiles.Items)
			continue
		}
		// A match is as long as the longest in any part.
		e.other = mem.Resize(e.other, total)
		clear(e.other)
		s.ms(reads, e.other)
		for at, length := range e.other {
			profiles.Items[at] = max(profiles.Items[at], length)
		}
	}
	e.addCrossedMS(reads)
	return profiles
}

// ms writes the graph's values, and leaves those that are 0 alone.
func (s *searcher) ms(reads *Reads, values []int32) {
	if s.g.IsPruned() {
		s.prunedMS(reads, values)
	} else {
		s.fullMS(reads, values)
	}
}

// countDown writes the values of consecutive bases whose matches end together.
func countDown(values []int32, first int32) {
	for i := range values {
		values[i] = first - int32(i)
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
