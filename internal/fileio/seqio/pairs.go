package seqio

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/biogo/hts/sam"

	"github.com/dawgma/dawgma/internal/fileio/infile"
)

const (
	// matePatience is how long one mate's pipe may be silent before more of the
	// other is buffered.
	matePatience = 50 * time.Millisecond
	// deadlockPatience is how long it may be silent once the other's buffer is at its limit. One writer that is blocked
	// on the full pipe cannot be told from a second writer that is slow to start, so the wait is long.
	deadlockPatience = 10 * time.Second
)

var (
	errOutOfStep = errors.New("mates are out of step")
	// errLoneRead says that an interleaved file goes on with a read that has no mate beside it.
	errLoneRead = errors.New("a read is single")
)

// PairID returns id without a final /1 or /2.
func PairID(id []byte) []byte {
	if n := len(id); n >= 2 && id[n-2] == '/' && (id[n-1] == '1' || id[n-1] == '2') {
		return id[:n-2]
	}
	return id
}

// UnmarkedMate returns 1 or 2 if record i is that mate of a pair and its ID does not say so, and otherwise 0.
func (b *Batch) UnmarkedMate(i int) int {
	r := &b.Records[i]
	switch {
	case b.Paired && bytes.Equal(r.ID, b.Records[i^1].ID):
		return 1 + i%2
	case b.Paired || len(PairID(r.ID)) < len(r.ID):
		return 0
	case r.isFlaggedAsMate():
		return 1 + int(byteOf(r.flags()&sam.Read2 != 0))
	}
	return max(int(headOf(r).number)-'0', 0)
}

// mateSeparators may precede the ending that marks a mate.
const mateSeparators = "/._-:|#"

// mateEndings are the last words of the names of two mates, in lower case.
var mateEndings = [][2]string{
	{"r1", "r2"}, {"r1", "r3"}, {"read1", "read2"}, {"f", "r"}, {"f3", "r3"},
	{"fwd", "rev"}, {"forward", "reverse"}, {"left", "right"},
}

// areMates reports whether two names are equal but for the marks of a first
// and a second mate. PairID removes only /1 and /2, since the other endings
// occur in the names of single reads too.
func areMates(first, second []byte) bool {
	return bytes.Equal(PairID(first), PairID(second)) || endAsMates(first, second) || differInInnerNumber(PairID(first), PairID(second))
}

// differInInnerNumber reports whether two names are like r_1:N:0:AC and r_2:N:0:AC, or r/1_ACGT and r/2_ACGT.
func differInInnerNumber(first, second []byte) bool {
	at := 0
	for at < min(len(first), len(second)) && first[at] == second[at] {
		at++
	}
	if at == 0 || at >= len(first)-1 || len(first) != len(second) || first[at] >= second[at] || !bytes.Equal(first[at+1:], second[at+1:]) {
		return false
	}
	found := innerNumber().FindIndex(second[at-1:])
	return found != nil && found[0] == 0 && first[at] >= '1'
}

func endAsMates(first, second []byte) bool {
	stem := bytes.LastIndexAny(first, mateSeparators) + 1
	if stem == 0 || !bytes.HasPrefix(second, first[:stem]) {
		return false
	}
	one, two := first[stem:], second[stem:]
	if len(one) == 1 && len(two) == 1 && '1' <= one[0] && one[0] < two[0] && two[0] <= '4' {
		// The mates may be numbered up to 4, since index reads take some of the numbers. But SRR1.2 and SRR1.3 are two
		// spots of a run, whereas SRR1.7.2 and SRR1.7.3 are two reads of one spot. And in Illumina's names, a final :2
		// and :3 are positions on a tile.
		separator := first[stem-1]
		followsSpot := bytes.IndexByte(first, separator) < stem-1
		return separator == '/' || separator == '.' && followsSpot || one[0] == '1' && (separator != ':' || !followsSpot)
	}
	return slices.ContainsFunc(mateEndings, func(endings [2]string) bool {
		return bytes.EqualFold(one, []byte(endings[0])) && bytes.EqualFold(two, []byte(endings[1]))
	})
}

// appendPair adds two mates from one file, with the first mate first. A collated BAM file may have them in either
// order.
func (b *Batch) appendPair(one, two *Record) {
	if two.flags()&(sam.Read1|sam.Read2) == sam.Read1 {
		one, two = two, one
	}
	b.Records = append(b.Records, *one, *two)
}

// fillPairs adds whole pairs to b. For interleaved input, first and second are the same parser, and mayBeMixed makes a
// read without its mate errLoneRead rather than a fault.
func fillPairs(b *Batch, first, second *parser, mayBeMixed bool) error {
	for {
		var one, two Record
		must := len(b.Records) == 0
		before := first.mark()
		err := first.next(&one, must)
		if err == io.EOF && first != second {
			err = second.next(&two, must)
			if err == nil {
				return missingMate(second, &two, first)
			}
		}
		if err != nil {
			return err
		}
		number := first.count
		err = second.next(&two, must)
		switch {
		case err == errBatchDone:
			first.rewind(before)
			return err
		case err == io.EOF:
			return missingMate(first, &one, second)
		case err != nil:
			return err
		case !areMates(one.ID, two.ID) && first == second && mayBeMixed:
			first.rewind(before)
			return errLoneRead
		case !areMates(one.ID, two.ID):
			return fmt.Errorf("%w: %s is paired with %s", errOutOfStep,
				first.locate(number, one.ID), second.locate(second.count, two.ID))
		}
		if first == second {
			b.appendPair(&one, &two)
		} else {
			b.Records = append(b.Records, one, two)
		}
	}
}

func missingMate(longer *parser, extra *Record, ended *parser) error {
	where := longer.locate(longer.count, extra.ID)
	if longer == ended {
		return fmt.Errorf("%w: %s is the last of an odd number of interleaved records", errOutOfStep, where)
	}
	return fmt.Errorf("%w: %s has no mate, because %s ends after record %d", errOutOfStep,
		where, ended.src.Name(), ended.count)
}

// awaitBesideMate waits until src can be read. Meanwhile it drains the other
// mate's pipe, on which a writer that fills both may be blocked.
func awaitBesideMate(src, mate input) error {
	var stuck time.Duration
	for !src.Wait(matePatience) {
		if mate.Unblock() {
			continue
		}
		stuck += matePatience
		if stuck >= deadlockPatience {
			return fmt.Errorf("%s is %d MiB ahead, which is the limit, and its mate %s has been waited for in vain: write the mates in smaller turns, or to files",
				mate.Name(), infile.MaxReadAhead>>20, src.Name())
		}
	}
	return nil
}
