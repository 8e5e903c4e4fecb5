package msengine

import (
	"math/bits"
	"slices"

	"github.com/dawgma/dawgma/internal/store/dictionary"
	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/graph"
	"github.com/dawgma/dawgma/internal/store/mem"
	"github.com/dawgma/dawgma/internal/store/minimizer"
	"github.com/dawgma/dawgma/internal/store/succinct"
)

// stageSize is about how many probes go through a stage together. It is enough
// to overlap their cache misses, and few enough for their lines to stay cached.
const stageSize = 256

// A lookup asks for the first K-mer that occurs among those that start at the
// forward positions [from, to), which are inside one run.
//
// The answer may lower to. If found is set, from is then that K-mer. Otherwise none
// before to occurs.
type lookup struct {
	from, to int32
	found    bool
	hit      dictionary.Hit
}

// A finder answers lookups in the dictionary of a pruned graph, many at a time.
//
// It divides each into probes, one for each minimizer. The probes go through the
// dictionary's steps in stages, each of which prefetches what the next one reads:
//
//  1. findSeeds reads the table's lines. Most probes that fail end here.
//  2. readPlaces reads where each entry that is left points in the text. A text block is
//     then searched for its positions.
//  3. compare finds the K-mers that match there.
//  4. keepFirstDiagonals drops those that come too late, and reads their blocks.
//  5. resolve finds the first that is in a unitig.
//
// The K-mers of crowded minimizers then go through the same stages by themselves.
type finder struct {
	g       *graph.Graph
	d       *dictionary.Dictionary
	sampler minimizer.Sampler
	text    dna.Duplex
	// batch and version tell which reads are loaded.
	batch   *Reads
	version int

	// These go by the forward position of a K-mer.
	offsets []uint8         // of its minimizer
	lasts   succinct.Bitmap // It is the last to have its minimizer.

	lookups           []lookup
	probes, crowded   []probe
	anchors           []int32 // by probe: where the string that it looks up starts
	slots             []dictionary.Slot
	candidates        []dictionary.Candidate
	seeds, textBlocks []dictionary.Seed // An anchor is that of the probe with its number.
	diagonals         []diagonal
	prefetches        mem.PrefetchBatch
	steps             int // probes and seeds, for tests and benchmarks
}

// A probe is the K-mers [from, to) of a lookup, which share a minimizer.
type probe struct{ lookup, from, to int32 }

// A diagonal says that the K-mers of a probe equal those of the text from
// position on, or if reverse is set, their reverse complements from position back.
type diagonal struct {
	probe
	probeEnd int32 // that of the whole probe
	reverse  bool
	position int
}

func (f *finder) turnTo(g *graph.Graph) {
	f.g = g
	f.d = &g.Dictionary
	if f.sampler.Scheme != g.Dictionary.Scheme {
		f.sampler.Scheme = g.Dictionary.Scheme
		f.batch = nil
	}
}

// load finds the minimizer of every K-mer of reads, unless it has those already.
func (f *finder) load(reads *Reads) (areNew bool) {
	if f.batch == reads && f.version == reads.Version {
		return false
	}
	f.batch, f.version = reads, reads.Version
	f.text = reads.Duplex()
	// The spare word lets a window of lasts start at any K-mer.
	f.lasts = resize(f.lasts, succinct.BitmapWords(f.text.Mirror/2)+1)
	// The offsets past the last K-mer may have any value.
	f.offsets = resize(f.offsets, 64*len(f.lasts)+1)
	f.sampler.Offsets(f.offsets, f.text, 0, max(f.text.Mirror/2-f.d.K+1, 0))
	minimizer.MarkLasts(f.lasts, f.offsets)
	return true
}

// minimizerEnd returns the first K-mer after the given one that has another minimizer.
func (f *finder) minimizerEnd(kmer int) int {
	return kmer + 1 + bits.TrailingZeros64(f.lasts.Window(kmer))
}

// find answers the lookups, none of which may be empty.
func (f *finder) find(lookups []lookup) {
	f.lookups = lookups
	for i := range lookups {
		f.addProbes(i)
		if len(f.probes) < stageSize && i+1 < len(lookups) {
			continue
		}
		f.runStages(f.d.M)
		for _, p := range f.crowded {
			for kmer := p.from; kmer < min(p.to, lookups[p.lookup].to); kmer++ {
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
func (f *finder) addProbes(number int) {
	from, end := f.lookups[number].from, f.lookups[number].to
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
func (f *finder) runStages(length int) {
	f.findSeeds(length)
	f.readPlaces()
	if f.d.Coarse {
		f.textBlocks, f.seeds = f.seeds, dictionary.AppendPositions(f.textBlocks[:0], f.seeds, f.g.Text, f.text, f.anchors, length)
	}
	f.compare(length)
	f.keepFirstDiagonals()
	f.resolve()
	f.steps += len(f.probes) + len(f.candidates)
	f.probes, f.anchors = f.probes[:0], f.anchors[:0]
}

func (f *finder) findSeeds(length int) {
	f.slots = resize(f.slots, len(f.anchors))
	f.d.PrefetchSlots(f.slots, f.text, f.anchors, length)
	f.candidates = f.d.AppendCandidates(f.candidates[:0], f.slots)
	for _, candidate := range f.candidates {
		f.d.PrefetchPlace(&f.prefetches, int(candidate.Entry))
		f.prefetches.FlushIfFull()
	}
	f.prefetches.Flush()
}

func (f *finder) readPlaces() {
	d, text := f.d, f.g.Text
	seeds, n := resize(f.seeds, len(f.candidates)), 0
	for _, candidate := range f.candidates {
		place := d.Place(int(candidate.Entry))
		if place == d.Crowded() {
			f.crowded = append(f.crowded, f.probes[candidate.Slot])
			continue
		}
		seeds[n] = dictionary.Seed{Anchor: int(candidate.Slot), Place: place}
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
func (f *finder) compare(anchorLength int) {
	// A window holds no long K-mer whole, so its middle stands for it.
	trimmed := max(anchorLength-dna.WindowBases+1, 0) / 2
	length := anchorLength - 2*trimmed
	k, mask := f.d.K, dna.Mask(length)
	bases, text := f.text.Bases, f.g.Text
	diagonals, n := resize(f.diagonals, 2*len(f.seeds)+1), 0
	for _, seed := range f.seeds {
		p := f.probes[seed.Anchor]
		at, place := int(f.anchors[seed.Anchor])+trimmed, seed.Place+trimmed
		opposite := f.text.Opposite(at, length)
		anchor := text.Window(place)
		isForward := (bases.Window(at)^anchor)&mask == 0
		isReverse := (bases.Window(opposite)^anchor)&mask == 0
		// Rarely, the anchor is on neither strand or on both.
		for strands := asInt(isForward) + asInt(isReverse); strands > 0; strands-- {
			reverse := asInt(isReverse)&strands != 0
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
			n += asInt(from < to)
		}
	}
	f.diagonals = diagonals[:n]
}

func asInt(b bool) int {
	if b {
		return 1
	}
	return 0
}

// flanks returns how many bases match on each side of an anchor of the given
// length, which is at a position of the reads and a place of the text. It looks
// as far as a K-mer that holds the anchor can reach.
func (f *finder) flanks(at, place, length int) (left, right int) {
	bases, text := f.text.Bases, f.g.Text
	flank := f.d.K - length
	// A bit beyond the flank stops the count of equal bits.
	right = bits.TrailingZeros64(bases.Window(at+length)^text.Window(place+length)|1<<(2*flank&63)) >> 1
	flank = min(flank, at, place)
	differences := (bases.Window(at-flank) ^ text.Window(place-flank)) & dna.Mask(flank)
	return flank - (bits.Len64(differences)+1)>>1, right
}

// keepFirstDiagonals keeps the diagonals of each lookup's first probe that has
// any. They are all but sure to hold the answer, so the lookup ends with that probe.
func (f *finder) keepFirstDiagonals() {
	n := 0
	for _, on := range f.diagonals {
		l := &f.lookups[on.lookup]
		l.to = min(l.to, on.probeEnd)
		f.diagonals[n] = on
		n += asInt(on.from < l.to)
	}
	f.diagonals = f.diagonals[:n]
	text := f.g.Text
	for i := range f.diagonals {
		on := &f.diagonals[i]
		f.d.PrefetchBlock(&f.prefetches, on.position)
		// The match will next be extended along the text.
		ahead := on.position + lineBases/2 - lineBases*asInt(on.reverse)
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
func (f *finder) resolve() {
	d := f.d
	for i := range f.diagonals {
		on := &f.diagonals[i]
		l := &f.lookups[on.lookup]
		if l.found && l.from <= on.from {
			continue
		}
		hit := dictionary.Hit{Position: on.position, Unitig: int32(d.Seek(on.position)), Reverse: on.reverse}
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
		if kmer := int(on.from) + skipped; kmer < int(min(on.to, l.to)) && (!l.found || kmer < int(l.from)) {
			l.from = int32(kmer)
			l.hit = hit
			l.found = true
		}
	}
}
