package colour

// This file reads the sets of index formats 1 and 2, and of database format 1.
//
// Their offsets count words, which have 32 bits or, if narrow, 16. A set is a bitmap or, if that
// is shorter, a list of genomes, which is a list of entries that flip one genome each. A list
// may start with the offset of a bitmap that it adds to. That offset has 32 bits, of which the
// top one is set, and the higher half comes first if words are narrow.

func earlierCoding(genomes int, narrow bool) *coding {
	if narrow {
		return codingOf(genomes, 2, 0)
	}
	return codingOf(genomes, 4, 0)
}

func (s *Sets) readEarlier(set *Set, id int) {
	const baseMark = 1 << 31
	c, stored := s.coding, s.stored(id)
	*set = Set{coding: c}
	switch {
	case len(stored) == c.bitmapBytes:
		set.Bitmap = asBitmap(stored)
	case stored[c.entryBytes-1]&0x80 != 0:
		base := le.Uint32(stored)
		if c.entryBytes == 2 {
			base = base<<16 | base>>16
		}
		set.Bitmap = asBitmap(s.Words[int(base-baseMark)*c.entryBytes:][:c.bitmapBytes])
		set.entries[1] = stored[baseBytes:]
	default:
		set.entries[0] = stored
	}
}
