package colour

import (
	"sync/atomic"

	"github.com/dawgma/dawgma/internal/store/mem"
)

// An expansion is a copy of the sets as plain bitmaps, which all goroutines share. A set then takes
// one cache miss and no decoding, where a stored one takes up to four misses in a row.
//
// If there is no room for all the sets, it has those that take longer to decode than their bitmaps
// take to read. Those are the sets of conserved sequence, which most reads meet.
type expansion struct {
	bitmaps []uint64 // They lie end to end.
	// rows has for each set 1 more than the place of its bitmap, or 0. It is nil if all have one.
	rows []int32
}

// A lazyExpansion is made when the sets turn out to be read much.
type lazyExpansion struct {
	asked atomic.Int64 // It counts the sets that ExpandIfBusy has been told of.
	made  atomic.Pointer[expansion]
}

// ExpandIfBusy is told that n more sets are about to be read. Once as many have been read as there
// are, it makes an expansion of at most the given bytes. So a small job never pays for that, and no
// job pays much more for it than it has spent on decoding.
//
// It is safe for concurrent use. Other goroutines read the stored sets until the expansion is ready.
func (s *Sets) ExpandIfBusy(n, mostBytes int) {
	count := int64(s.Len())
	if s.coding.genomes <= 64 || s.lazy.asked.Load() >= count {
		return
	}
	// Only one call takes the total past the count.
	if asked := s.lazy.asked.Add(int64(n)); asked >= count && asked-int64(n) < count {
		s.lazy.made.Store(s.expand(mostBytes))
	}
}

// expand returns nil if no set is worth a bitmap.
func (s *Sets) expand(mostBytes int) *expansion {
	var e expansion
	var set Set
	width, count := len(s.coding.everybody), s.Len()
	if count*s.coding.bitmapBytes > mostBytes {
		e.rows, count = make([]int32, s.Len()), 0
		room := (mostBytes - len(mem.Bytes(e.rows))) / s.coding.bitmapBytes
		for id := 0; id < len(e.rows) && count < room; id++ {
			if s.Read(&set, id); set.entryBytes() >= width*s.coding.entryBytes {
				count++
				e.rows[id] = int32(count)
			}
		}
	}
	if count == 0 {
		return nil
	}
	e.bitmaps = mem.Make[uint64](count * width)
	for id := range s.Len() {
		if row := e.bitmapOf(id, width); row != nil {
			s.Read(&set, id)
			copy(row, set.AsBitmap(row))
		}
	}
	return &e
}

// bitmapOf returns that of a set, or nil if it has none. e may be nil.
func (e *expansion) bitmapOf(id, width int) []uint64 {
	if e == nil {
		return nil
	}
	if e.rows != nil {
		if id = int(e.rows[id]) - 1; id < 0 {
			return nil
		}
	}
	return e.bitmaps[id*width:][:width]
}

// expanded returns the bitmap of a set in the expansion, or nil.
func (s *Sets) expanded(id int) []uint64 {
	return s.lazy.made.Load().bitmapOf(id, len(s.coding.everybody))
}
