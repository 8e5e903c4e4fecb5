package seqio

import (
	"bytes"
	"fmt"
	"io"

	"github.com/biogo/hts/sam"
	"github.com/zeebo/xxh3"
)

// An orphan is a record whose mate is not next to it. maxOrphans bounds how many of their names are remembered. In a
// file that is sorted by position, two orphans with the same name turn up long before that.
const maxOrphans = 1 << 22

func (r *Record) isFlaggedAsMate() bool { return r.flags()&sam.Paired != 0 }

// areFlaggedMates reports whether, by the names and the flags of two BAM records, the second is the mate of the first.
func areFlaggedMates(one, two *Record) bool {
	sameSegment := one.flags()&two.flags()&(sam.Read1|sam.Read2) != 0
	sameName := bytes.Equal(one.ID, two.ID) || areMates(one.ID, two.ID) || areMates(two.ID, one.ID)
	return two.isFlaggedAsMate() && sameName && !sameSegment
}

// areNamedMates reports whether two neighbours in a mixed file are mates.
func areNamedMates(one, two *Record) bool {
	return areMates(one.ID, two.ID) && (bytes.Equal(PairID(one.ID), PairID(two.ID)) || headOf(one).likenessTo(headOf(two)) == sureMates)
}

// fillMixed fills b from a file that may have both pairs and single reads. That is a BAM file, whose flags tell which
// is which, or a mixed text file, whose names do. A batch holds only one kind, so it ends where the kind changes.
func (r *Reader) fillMixed(b *Batch, p *parser) error {
	for {
		var one, two Record
		must := len(b.Records) == 0
		before := p.mark()
		if err := p.next(&one, must); err != nil {
			return err
		}
		paired, err := p.nextMate(&one, &two, must, r.current.mixed)
		if err == errBatchDone || err == nil && !must && paired != b.Paired {
			p.rewind(before)
			return errBatchDone
		}
		if err == nil && !paired && (one.isFlaggedAsMate() || r.current.mixed) {
			err = r.admitOrphan(p, &one)
		}
		if err != nil {
			return err
		}
		b.Paired = paired
		if paired {
			b.appendPair(&one, &two)
		} else {
			b.Records = append(b.Records, one)
		}
	}
}

// nextMate reads the next record into two if it is the mate of one.
func (p *parser) nextMate(one, two *Record, must, byNames bool) (found bool, err error) {
	arePair := areNamedMates
	if one.isFlaggedAsMate() {
		arePair = areFlaggedMates
	} else if !byNames {
		return false, nil
	}
	err = p.next(two, must)
	switch {
	case err == io.EOF:
		return false, nil
	case err != nil:
		return false, err
	case !arePair(one, two):
		p.unread(two)
		return false, nil
	}
	return true, nil
}

// admitOrphan lets a record whose mate was filtered out pass as a single read.
// If the mate is elsewhere in the file, the two would get separate calls, and
// that is an error.
func (r *Reader) admitOrphan(p *parser, rec *Record) error {
	key := xxh3.Hash(PairID(rec.ID))
	if _, seen := p.orphans[key]; seen {
		advice := "put them in step, or give --interleaved=false to take all singly"
		if rec.isFlaggedAsMate() {
			advice = "group them with samtools collate"
		}
		return fmt.Errorf("%w: %s is not next to its mate; %s", errOutOfStep, p.locate(p.count, rec.ID), advice)
	}
	if p.orphans == nil {
		p.orphans = map[uint64]struct{}{}
	}
	if len(p.orphans) < maxOrphans {
		p.orphans[key] = struct{}{}
	}
	if len(p.orphans) == 1 && rec.isFlaggedAsMate() {
		return r.source.doubt(fmt.Errorf("%s is flagged as paired, but no mate is next to it; such records count as single reads", p.locate(p.count, rec.ID)))
	}
	return nil
}
