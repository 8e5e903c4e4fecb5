package dictionary

import (
	"math/bits"
	"slices"

	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/mem"
	"github.com/dawgma/dawgma/internal/store/minimizer"
	"github.com/dawgma/dawgma/internal/store/succinct"
)

// StageSize is about how many probes go through a stage together. It is enough
// to overlap their cache misses, and few enough for their lines to stay cached.
const StageSize = 1024

// A Lookup asks for the first K-mer that occurs among those that start at the positions [From, To)
// of a batch's forward strand, which lie inside one ACGT run.
//
// The answer may lower To. If Found is set, From is then that K-mer. Otherwise no K-mer before To occurs.
type Lookup struct {
	From, To int32
	Found    bool
	Hit      Hit
}

// A Finder answers lookups, many at a time. It holds the buffers of one goroutine, and its zero value
// needs TurnTo and Load first.
//
// It divides each lookup into probes, one for each minimizer. The probes go through the
// dictionary's steps in stages, each of which prefetches what the next one reads:
//
//  1. findSeeds reads the table's lines. Most probes that fail end here.
//  2. readPlaces reads where in the text each entry that is left points. If that is only a text
//     block, the block is then searched for the positions.
//  3. compare finds the K-mers that match there.
//  4. keepFirstDiagonals drops those that come after a match of the same lookup.
//  5. resolve finds the first that is in a unitig.
//
// The K-mers of crowded minimizers then go through the same stages by themselves.
type Finder struct {
	// Steps counts the probes and the candidates, for tests and benchmarks.
	Steps int

	d       *Dictionary
	text    dna.Packed
	sampler minimizer.Sampler
	// query is the reads that are loaded, and batch and version tell which those are.
	query   dna.Duplex
	batch   *dna.Batch
	version int

	// For the K-mer at each position of the query, offsets says where in it its minimizer starts, and
	// lasts whether the next K-mer has another minimizer.
	offsets []uint8
	lasts   succinct.Bitmap

	lookups           []Lookup
	probes, crowded   []probe
	anchors           []int32 // It has, for each probe, where the string that it looks up starts.
	slots             []Slot
	candidates        []Candidate
	seeds, textBlocks []Seed // The Anchor of each is the number of its probe.
	diagonals         []diagonal
	prefetches        mem.PrefetchBatch
}

// A probe is the K-mers [from, to) of a lookup, which share a minimizer.
type probe struct{ lookup, from, to int32 }

// A diagonal says that the K-mers of a probe equal those of the text from
// position on, or if reverse is set, their reverse complements from position back.
type diagonal struct {
	probe
	probeEnd int32 // It is where the probe's K-mers ended before they were cut to those that match.
	reverse  bool
	position int
}

// TurnTo makes f search a dictionary, whose positions are in the given text.
func (f *Finder) TurnTo(d *Dictionary, text dna.Packed) {
	f.d, f.text = d, text
	if f.sampler.Scheme != d.Scheme {
		f.sampler.Scheme = d.Scheme
		f.batch = nil
	}
}

// Load finds the minimizer of every K-mer of some reads, unless it has those already.
func (f *Finder) Load(reads *dna.Batch) (areNew bool) {
	if f.batch == reads && f.version == reads.Version {
		return false
	}
	f.batch, f.version = reads, reads.Version
	f.query = reads.Duplex()
	// The spare word lets a window of lasts start at any K-mer.
	f.lasts = mem.Resize(f.lasts, succinct.BitmapWords(f.query.Mirror/2)+1)
	// The offsets past the last K-mer may have any value.
	f.offsets = mem.Resize(f.offsets, 64*len(f.lasts)+1)
	f.sampler.Offsets(f.offsets, f.query, 0, max(f.query.Mirror/2-f.d.K+1, 0))
	minimizer.MarkLasts(f.lasts, f.offsets)
	return true
}

// MinimizerEnd returns the first K-mer after the given one that has another minimizer.
func (f *Finder) MinimizerEnd(kmer int) int {
	return kmer + 1 + bits.TrailingZeros64(f.lasts.Window(kmer))
}

// Find answers the lookups, none of which may be empty.
func (f *Finder) Find(lookups []Lookup) {
	f.lookups = lookups
	for i := range lookups {
		f.addProbes(i)
		if len(f.probes) < StageSize && i+1 < len(lookups) {
			continue
		}
		f.runStages(f.d.M)
		for _, p := range f.crowded {
			for kmer := p.from; kmer < min(p.to, lookups[p.lookup].To); kmer++ {
				f.probes = append(f.probes, probe{p.lookup, kmer, kmer + 1})
				f.anchors = append(f.anchors, kmer)
			}
		}
		if len(f.probes) > 0 {
			f.runStages(f.d.K)
		}
		f.crowded = f.crowded[:0]
	}
}

// addProbes divides a lookup among its minimizers.
func (f *Finder) addProbes(number int) {
	from, end := f.lookups[number].From, f.lookups[number].To
	n := len(f.probes)
	probes := slices.Grow(f.probes, int(end-from))
	probes = probes[:cap(probes)]
	anchors := slices.Grow(f.anchors, len(probes)-n)[:len(probes)]
	offsets := f.offsets
	for from < end {
		first := from + 1
		lasts := f.lasts.Window(int(from))
		if end-from <= 64 { // The lookup's last K-mer ends its last probe.
			top := uint64(1) << ((end - first) & 63)
			lasts = lasts&(top-1) | top
		}
		for ; lasts != 0; lasts &= lasts - 1 {
			to := first + int32(bits.TrailingZeros64(lasts))
			probes[n] = probe{int32(number), from, to}
			anchors[n] = from + int32(offsets[from])
			from = to
			n++
		}
	}
	f.probes, f.anchors = probes[:n], anchors[:n]
}

// runStages makes the probes, whose anchors have the given length.
func (f *Finder) runStages(length int) {
	f.findSeeds(length)
	f.readPlaces()
	if f.d.Coarse {
		f.textBlocks, f.seeds = f.seeds, AppendPositions(f.textBlocks[:0], f.seeds, f.text, f.query, f.anchors, length)
	}
	f.compare(length)
	f.keepFirstDiagonals()
	f.resolve()
	f.Steps += len(f.probes) + len(f.candidates)
	f.probes, f.anchors = f.probes[:0], f.anchors[:0]
}

func (f *Finder) findSeeds(length int) {
	f.slots = mem.Resize(f.slots, len(f.anchors))
	f.d.PrefetchSlots(f.slots, f.query, f.anchors, length)
	f.candidates = f.d.AppendCandidates(f.candidates[:0], f.slots)
	for _, candidate := range f.candidates {
		f.d.PrefetchPlace(&f.prefetches, int(candidate.Entry))
		f.prefetches.FlushIfFull()
	}
	f.prefetches.Flush()
}

func (f *Finder) readPlaces() {
	d, text := f.d, f.text
	seeds, n := mem.Resize(f.seeds, len(f.candidates)), 0
	for _, candidate := range f.candidates {
		place := d.Place(int(candidate.Entry))
		if place == d.Crowded() {
			f.crowded = append(f.crowded, f.probes[candidate.Slot])
			continue
		}
		seeds[n] = Seed{Anchor: int(candidate.Slot), Place: place}
		n++
		d.PrefetchText(&f.prefetches, text, place)
		f.prefetches.FlushIfFull()
	}
	f.prefetches.Flush()
	f.seeds = seeds[:n]
}

// compare turns the seeds into diagonals, on whichever strand their anchors match.
//
// Which strand that is, and whether the bases beside the anchor make up a K-mer,
// are coin tosses. So the loop selects values where it could branch, writes every
// diagonal, and keeps those that are not empty.
func (f *Finder) compare(anchorLength int) {
	// A window holds no long K-mer whole, so its middle stands for it.
	trimmed := max(anchorLength-dna.WindowBases+1, 0) / 2
	length := anchorLength - 2*trimmed
	k, mask := f.d.K, dna.Mask(length)
	bases, text := f.query.Bases, f.text
	diagonals, n := mem.Resize(f.diagonals, 2*len(f.seeds)+1), 0
	for _, seed := range f.seeds {
		p := f.probes[seed.Anchor]
		at, place := int(f.anchors[seed.Anchor])+trimmed, seed.Place+trimmed
		opposite := f.query.Opposite(at, length)
		anchor := text.Window(place)
		isForward := (bases.Window(at)^anchor)&mask == 0
		isReverse := (bases.Window(opposite)^anchor)&mask == 0
		// Rarely, the anchor is on neither strand or on both.
		for strands := succinct.Bit(isForward) + succinct.Bit(isReverse); strands > 0; strands-- {
			reverse := succinct.Bit(isReverse)&strands != 0
			on := at
			if reverse {
				on = opposite
			}
			left, right := f.flanks(on, place, length)
			position, direction := place-left, 1
			if reverse {
				left, right = right, left
				position, direction = place+length+left-k, -1
			}
			from, to := max(int(p.from), at-left), min(int(p.to), at+length+right-k+1)
			diagonals[n] = diagonal{probe{p.lookup, int32(from), int32(to)}, p.to, reverse, position + direction*(from-at+left)}
			n += succinct.Bit(from < to)
		}
	}
	f.diagonals = diagonals[:n]
}

// flanks returns how many bases match on each side of an anchor of the given
// length, which is at a position of the reads and a place of the text. It looks
// as far as a K-mer that holds the anchor can reach.
func (f *Finder) flanks(at, place, length int) (left, right int) {
	bases, text := f.query.Bases, f.text
	flank := f.d.K - length
	// A bit beyond the flank stops the count of equal bits.
	right = bits.TrailingZeros64(bases.Window(at+length)^text.Window(place+length)|1<<(2*flank&63)) >> 1
	flank = min(flank, at, place)
	differences := (bases.Window(at-flank) ^ text.Window(place-flank)) & dna.Mask(flank)
	return flank - (bits.Len64(differences)+1)>>1, right
}

// keepFirstDiagonals keeps the diagonals of each lookup's first probe that has
// any. They are all but sure to hold the answer, so the lookup ends with that probe.
func (f *Finder) keepFirstDiagonals() {
	n := 0
	for _, on := range f.diagonals {
		l := &f.lookups[on.lookup]
		l.To = min(l.To, on.probeEnd)
		f.diagonals[n] = on
		n += succinct.Bit(on.from < l.To)
	}
	f.diagonals = f.diagonals[:n]
	text := f.text
	for i := range f.diagonals {
		on := &f.diagonals[i]
		f.d.PrefetchBlock(&f.prefetches, on.position)
		// The match will next be extended along the text.
		ahead := on.position + dna.LineBases/2 - dna.LineBases*succinct.Bit(on.reverse)
		mem.Add(&f.prefetches, &text[min(max(ahead, 0)>>2, len(text)-1)])
		f.prefetches.FlushIfFull()
	}
	f.prefetches.Flush()
	for i := range f.diagonals {
		f.d.PrefetchRecord(&f.prefetches, f.diagonals[i].position)
		f.prefetches.FlushIfFull()
	}
	f.prefetches.Flush()
}

// resolve answers the lookups that have a diagonal in the spectrum. The text
// beside a unitig may match as well, but those K-mers are found elsewhere.
func (f *Finder) resolve() {
	d := f.d
	for i := range f.diagonals {
		on := &f.diagonals[i]
		l := &f.lookups[on.lookup]
		if l.Found && l.From <= on.from {
			continue
		}
		hit := Hit{Position: on.position, Unitig: int32(d.Seek(on.position)), Reverse: on.reverse}
		skipped := 0
		switch start := d.Unitig(int(hit.Unitig)).Start; {
		case start <= on.position:
		case !on.reverse: // The diagonal may go on into the next unitig.
			hit.Position = start
			skipped = start - on.position
		case hit.Unitig > 0: // It may go back into the last.
			hit.Unitig--
			hit.Position = d.Unitig(int(hit.Unitig)).End - 1
			skipped = on.position - hit.Position
		default:
			continue
		}
		if kmer := int(on.from) + skipped; kmer < int(min(on.to, l.To)) && (!l.Found || kmer < int(l.From)) {
			l.From = int32(kmer)
			l.Hit = hit
			l.Found = true
		}
	}
}
