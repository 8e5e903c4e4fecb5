package seqio

// A field is a sequence or its quality. It stays in the input while it is
// contiguous there, and moves to the end of store.rebuilt when it is not.
type field struct {
	from, size int
	moved      bool
}

// extend adds rest[from:to] to f.
func (p *parser) extend(f *field, from, to int) {
	switch {
	case from == to:
	case f.moved:
		copy(p.store.reserve(to-from), p.rest[from:to])
	case f.size == 0:
		f.from = from
	case f.from+f.size != from:
		first := p.bytesOf(*f)
		f.from, f.moved = len(p.store.rebuilt), true
		room := p.store.reserve(f.size + to - from)
		copy(room[copy(room, first):], p.rest[from:to])
	}
	f.size += to - from
}

func (p *parser) bytesOf(f field) []byte {
	end := f.from + f.size
	if f.moved {
		return p.store.rebuilt[f.from:end:end]
	}
	return p.rest[f.from:end:end]
}
