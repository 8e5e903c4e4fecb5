package colour

import (
	"sync/atomic"

	"github.com/dawgma/dawgma/internal/store/mem"
)

// An expansion is a copy of all the sets as plain bitmaps, end to end. A set then takes one cache
// miss and no decoding, where a stored one takes up to four misses in a row. All goroutines share it.
type expansion struct {
	// asked counts the sets that ExpandIfBusy has been told of.
	asked   atomic.Int64
	bitmaps atomic.Pointer[[]uint64]
}

// ExpandIfBusy is told that n more sets are about to be read. It makes the expansion if that takes
// at most the given bytes, and only once as many sets have been read as there are. So a small job
// never pays for it, and no job pays more for it than it had spent on decoding.
//
// It is safe for concurrent use. Other goroutines read the stored sets until the expansion is ready.
func (s *Sets) ExpandIfBusy(n, mostBytes int) {
	e, count := s.expansion, s.Len()
	if s.coding.genomes <= 64 || count*s.coding.bitmapBytes > mostBytes || e.asked.Load() >= int64(count) {
		return
	}
	// Only one call takes the total past the count.
	if asked := int(e.asked.Add(int64(n))); asked < count || asked-n >= count {
		return
	}
	width := len(s.coding.everybody)
	bitmaps := mem.Make[uint64](count * width)
	var set Set
	for id := range count {
		s.Read(&set, id)
		row := bitmaps[id*width:][:width]
		copy(row, set.AsBitmap(row))
	}
	e.bitmaps.Store(&bitmaps)
}

// expanded returns the bitmap of a set, or nil if the sets have not been expanded.
func (s *Sets) expanded(id int) []uint64 {
	bitmaps := s.expansion.bitmaps.Load()
	if bitmaps == nil {
		return nil
	}
	width := len(s.coding.everybody)
	return (*bitmaps)[id*width:][:width]
}
