package reporting

import (
	"slices"
	"strconv"
	"unsafe"

	"github.com/dawgma/dawgma/internal/fileio/cell"
	"github.com/dawgma/dawgma/internal/index"
)

// namesPerChunk is how many names share one check for room and for a run.
const namesPerChunk = 64

// A nameTable writes lists of genomes, which are most of a pangenome's output.
type nameTable struct {
	text   []byte // It has each name after a comma.
	starts []int  // These are by genome, with one more for the end.
	// appendEach appends names one by one, in the quickest way that suits the longest.
	appendEach func(dst []byte, genomes []uint32) []byte
}

func newNameTable(genomes []index.Genome) *nameTable {
	t := &nameTable{starts: make([]int, 1, len(genomes)+1)}
	widest := 0
	for _, genome := range genomes {
		t.text = append(t.text, ',')
		t.text = append(t.text, genome.Name...)
		t.starts = append(t.starts, len(t.text))
		widest = max(widest, 1+len(genome.Name))
	}
	switch {
	case widest < 16:
		t.appendEach = slotAppender[[16]byte](t)
	case widest < 32:
		t.appendEach = slotAppender[[32]byte](t)
	case widest < 64:
		t.appendEach = slotAppender[[64]byte](t)
	default:
		t.appendEach = t.appendLong
	}
	return t
}

// span returns the names of the genomes from first to last, each after a comma.
func (t *nameTable) span(first, last uint32) []byte { return t.text[t.starts[first]:t.starts[last+1]] }

// appendGenomes appends a cell of comma-separated names, for a set that has some unlisted genomes too.
func (f *Formatter) appendGenomes(dst []byte, genomes []uint32, unlisted int) []byte {
	if len(genomes) == 0 {
		return dst
	}
	size := len(genomes) + unlisted
	shown := min(index.NameLimit(f.options.MaxGenomes).Of(size), len(genomes))
	dst = cell.AppendText(dst, f.genomes[genomes[0]].Name)
	for from := 1; from < shown; from += namesPerChunk {
		dst = f.names.append(dst, genomes[from:min(from+namesPerChunk, shown)])
	}
	if shown < size {
		dst = append(dst, ",+"...)
		dst = strconv.AppendInt(dst, int64(size-shown), 10)
	}
	return dst
}

// append appends each name after a comma. Runs of consecutive numbers are mostly
// too short to repay a mispredicted branch, so only whole chunks are copied as one.
func (t *nameTable) append(dst []byte, genomes []uint32) []byte {
	if isRun(genomes) {
		return append(dst, t.span(genomes[0], genomes[len(genomes)-1])...)
	}
	return t.appendEach(dst, genomes)
}

func isRun(genomes []uint32) bool {
	first := genomes[0]
	if genomes[len(genomes)-1]-first != uint32(len(genomes)-1) {
		return false
	}
	for i, g := range genomes {
		if g != first+uint32(i) {
			return false
		}
	}
	return true
}

func (t *nameTable) appendLong(dst []byte, genomes []uint32) []byte {
	for _, g := range genomes {
		dst = append(dst, t.span(g, g)...)
	}
	return dst
}

// slotAppender keeps each name in a slot, with its length in the last byte. A
// whole slot is copied without a call, and the next name overwrites the excess.
func slotAppender[Slot [16]byte | [32]byte | [64]byte](t *nameTable) func([]byte, []uint32) []byte {
	slots := make([]Slot, len(t.starts)-1)
	for g := range slots {
		name := t.span(uint32(g), uint32(g))
		for i, letter := range name {
			slots[g][i] = letter
		}
		slots[g][len(slots[g])-1] = byte(len(name))
	}
	return func(dst []byte, genomes []uint32) []byte {
		var slot Slot
		end := len(dst)
		dst = slices.Grow(dst, len(genomes)*len(slot))
		// No name is longer than its slot, so every store is within that room.
		base := unsafe.Pointer(unsafe.SliceData(dst))
		for _, g := range genomes {
			from := &slots[g]
			*(*Slot)(unsafe.Add(base, end)) = *from
			end += int((*from)[len(slot)-1])
		}
		return dst[:end]
	}
}
