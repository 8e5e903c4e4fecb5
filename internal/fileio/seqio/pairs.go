package seqio

import (
	"bytes"
	"fmt"
	"io"
	"time"

	"github.com/dawgma/dawgma/internal/fileio/infile"
)

const (
	// matePatience is how long one mate's pipe may be silent before more of the
	// other is buffered.
	matePatience = 50 * time.Millisecond
	// deadlockPatience is how long it may be silent once no more can be. Two
	// independent writers look the same from here, hence the generous wait.
	deadlockPatience = time.Minute
)

// PairID returns id without a final /1 or /2.
func PairID(id []byte) []byte {
	if n := len(id); n >= 2 && id[n-2] == '/' && (id[n-1] == '1' || id[n-1] == '2') {
		return id[:n-2]
	}
	return id
}

// areMates also accepts the endings .1 and .2 of fastq-dump, and _1 and _2.
// PairID leaves those alone, since they end the names of single reads too.
func areMates(first, second []byte) bool {
	if bytes.Equal(PairID(first), PairID(second)) {
		return true
	}
	n := len(first) - 1
	return n > 0 && len(second) == n+1 && bytes.Equal(first[:n], second[:n]) &&
		(first[n-1] == '.' || first[n-1] == '_') && first[n] == '1' && second[n] == '2'
}

// fillPairs adds whole pairs to b. For interleaved input, first is second.
func fillPairs(b *Batch, first, second *parser) error {
	for {
		var one, two Record
		must := len(b.Records) == 0
		before := first.mark()
		err := first.next(&one, must)
		if err == io.EOF && first != second {
			if err = second.next(&two, must); err == nil {
				return missingMate(second, &two, first)
			}
		}
		if err != nil {
			return err
		}
		number := first.count
		switch err = second.next(&two, must); {
		case err == errBatchDone:
			first.rewind(before)
			return err
		case err == io.EOF:
			return missingMate(first, &one, second)
		case err != nil:
			return err
		case !areMates(one.ID, two.ID):
			return fmt.Errorf("mates are out of step: %s is paired with %s",
				first.locate(number, one.ID), second.locate(second.count, two.ID))
		}
		if first == second && first.bam.wasFirstMate {
			one, two = two, one // collating a BAM file leaves mates in either order
		}
		b.Records = append(b.Records, one, two)
	}
}

func missingMate(longer *parser, extra *Record, ended *parser) error {
	where := longer.locate(longer.count, extra.ID)
	if longer == ended {
		return fmt.Errorf("mates are out of step: %s is the last of an odd number of interleaved records", where)
	}
	return fmt.Errorf("mates are out of step: %s has no mate, because %s ends after record %d",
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
		if stuck += matePatience; stuck >= deadlockPatience {
			return fmt.Errorf("nothing arrives while %s is %d MiB ahead; write the mates in smaller turns, or to files",
				mate.Name(), infile.MaxReadAhead>>20)
		}
	}
	return nil
}
