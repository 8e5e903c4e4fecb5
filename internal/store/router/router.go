// Package router tells which parts of a database a read can match.
//
// A seed is a K-mer that is an open syncmer: no T-mer in it has a lower hash than the middle one. For routing, T =
// K-14. Whether a K-mer is a seed depends on nothing else, so a read and a genome choose the same seeds, on either
// strand and in any part.
//
// The router has an entry of about 2.8 bytes for each seed and each part that holds it. It stores no positions. Once in
// some thousands of look-ups it names a part that lacks the seed, but it never leaves out a part that has it.
//
// A seed's hash, its key, is scaled to a number called its slot. The slot's high bits choose a slice of the table and a
// bucket in that slice, and its low bits are a fingerprint, which tells the seeds of a bucket apart. The entries are in
// order of slot:
//
//	slot    | slice | bucket: 16 bits | fingerprint |
//	slice   | where each bucket's entries start, and where the last end: 24 bits each | entries |
//	entry   | fingerprint | part |
//
// A look-up is thus two cache misses. Slices are written one at a time, and each is
// a section of an indexfile.
package router

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/bits"

	"github.com/dawgma/dawgma/internal/store/indexfile"
)

const (
	bucketBits = 16
	startBytes = 3
	startMask  = 1<<(8*startBytes) - 1
	// entriesPerBucket is the mean size of a bucket. Larger buckets would spend fewer bits an entry on their starts,
	// but take longer to search.
	entriesPerBucket = 8
	// mostFingerprintBits lets a bucket and a fingerprint fit in 32 bits together.
	mostFingerprintBits = 32 - bucketBits
	// padding lets a 64-bit load start at any entry, or at the two after the last.
	padding = 24

	shapeSection = "meta.router"
)

var le = binary.LittleEndian

// Shape has the parameters that are needed to read a router's slices. Its JSON form is part of the router's file.
type Shape struct {
	Scheme
	Parts           int `json:"parts"`
	Buckets         int `json:"buckets"`
	FingerprintBits int `json:"fingerprint_bits"`
}

// NewShape returns the shape of a router for the given number of parts, which have the given number of K-mers in all.
// Naming a part wrongly costs only a needless search of that part, so the fingerprints are short.
func NewShape(scheme Scheme, parts, kmers int) Shape {
	return Shape{Scheme: scheme, Parts: parts, Buckets: kmers/scheme.Spacing()/entriesPerBucket + 1, FingerprintBits: 14}
}

// NewFilterShape returns the shape of a router that serves as a host filter, where no search follows to confirm its
// answer. It has one part, with the given number of distinct seeds under scheme. If the host is small enough, the shape
// makes every K-mer a seed, so that a match of K+1 bases can be told from chance.
func NewFilterShape(scheme Scheme, seeds int) Shape {
	kmers := seeds * scheme.Spacing()
	if kmers <= mostDenseKmers {
		scheme = NewScheme(scheme.K, 1)
	}
	return Shape{Scheme: scheme, Parts: 1, Buckets: kmers/scheme.Spacing()/entriesPerBucket + 1, FingerprintBits: mostFingerprintBits}
}

// ChanceRate returns about how likely a seed of a random read is to be found in the router, given that the seed
// distance bases away was found. From a distance of K on, the two events are independent.
//
// A seed is found either because the text has it by chance, on one strand or the other, or because the text has another
// seed with the same slot. Only in the first case can the match extend to the next seed.
func (s Shape) ChanceRate(distance int) float64 {
	inText := math.Ldexp(2*float64(s.Buckets*entriesPerBucket*s.Spacing()), -2*s.K)
	alone := inText + math.Ldexp(entriesPerBucket, -s.FingerprintBits)
	if distance >= s.K {
		return alone
	}
	return alone + math.Ldexp(inText/alone, -2*distance)
}

// Slices returns the number of slices.
func (s Shape) Slices() int { return (s.Buckets-1)>>bucketBits + 1 }

// bucketsIn returns the number of buckets in a slice. Only the last slice may have fewer than 2^bucketBits.
func (s Shape) bucketsIn(slice int) int { return min(s.Buckets-slice<<bucketBits, 1<<bucketBits) }

// startsBytes returns where the entries of a slice begin.
func (s Shape) startsBytes(slice int) int { return (s.bucketsIn(slice) + 1) * startBytes }

func (s Shape) partBits() int { return bits.Len(uint(s.Parts - 1)) }

func (s Shape) entryBits() int { return s.FingerprintBits + s.partBits() }

// Slot returns the slice of a key, and its slot there.
func (s Shape) Slot(key Key) (slice int, slot uint32) {
	whole, _ := bits.Mul64(key, uint64(s.Buckets)<<(s.FingerprintBits&63))
	shift := (bucketBits + s.FingerprintBits) & 63
	return int(whole >> shift), uint32(whole & (1<<shift - 1))
}

// A Router is a shape and its slices, which are read in place from the file and never changed.
type Router struct {
	Shape
	slices [][]byte
}

// New returns the router in a file whose sections have been verified.
func New(file *indexfile.File) (*Router, error) {
	r := &Router{}
	sections := file.Sections
	if len(sections) == 0 || sections[0].Name != shapeSection || json.Unmarshal(sections[0].Data, &r.Shape) != nil {
		return nil, fmt.Errorf("%w: it is not a router", indexfile.ErrDamaged)
	}
	misfit := errors.New("its shape does not fit its sections")
	if !r.isValid() || r.Parts < 1 || r.Parts >= 1<<32 || r.Buckets < 1 ||
		r.FingerprintBits < 1 || r.FingerprintBits > mostFingerprintBits || r.Slices() != len(sections)-1 {
		return nil, fmt.Errorf("%w: %w", indexfile.ErrDamaged, misfit)
	}
	for number, section := range sections[1:] {
		data := section.Data
		size := r.startsBytes(number)
		if len(data) < size+padding || len(data) != size+r.entryBytes(int(le.Uint32(data[size-startBytes:])&startMask)) {
			return nil, fmt.Errorf("%w: %w", indexfile.ErrDamaged, misfit)
		}
		r.slices = append(r.slices, data)
	}
	return r, nil
}

func (s Shape) entryBytes(entries int) int { return (entries*s.entryBits()+7)/8 + padding }
