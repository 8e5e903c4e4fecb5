package pipelines

import (
	"fmt"
	"sync/atomic"

	"github.com/dawgma/dawgma/classify"
	"github.com/dawgma/dawgma/internal/fileio/seqio"
)

// readStats count the reads of a sample that are too short, or are its host's. Workers
// add to it once for each batch.
type readStats struct {
	// shortest[0] is the length that a single read needs, and shortest[1] the length that the longer mate of a pair
	// needs.
	shortest [2]int
	// need is the end of the warning about short reads. It says what needs that length, and what to do.
	need       string
	joinsMates bool // A pair is one read.

	reads, pairs, short, hostReads, hostBases atomic.Int64
}

func (c *readStats) require(length int, need string) {
	c.shortest = [2]int{length, length}
	c.need = need
}

// requireCalls sets the lengths to those that the classifier needs for a call. minLength is the user's --min-length, or
// 0. If that is the cause, the warning says so.
func (c *readStats) requireCalls(classifier *classify.Classifier, minLength int) {
	rule := classifier.Rule
	c.shortest = [2]int{rule.ShortestRead(1), rule.ShortestRead(2)}
	c.need = "a call needs with this index: check how they were trimmed, or find their matches with mems -l and an index from dawgma build"
	if minLength == c.shortest[0] {
		c.need = "a call needs with this -l: lower it, or check how they were trimmed"
	}
}

func (c *readStats) add(b *seqio.Batch) {
	mates := 1
	if b.Paired && c.joinsMates {
		mates = 2
		c.pairs.Add(int64(len(b.Records) / 2))
	}
	short, shortest := 0, c.shortest[mates-1]
	for i := 0; i < len(b.Records); i += mates {
		if len(b.Records[i].Seq) < shortest && len(b.Records[i+mates-1].Seq) < shortest {
			short++
		}
	}
	c.reads.Add(int64(len(b.Records) / mates))
	c.short.Add(int64(short))
}

func (c *readStats) report(warn func(message string)) {
	reads, short := c.reads.Load(), c.short.Load()
	// Trimming leaves a few short reads in any sample.
	if 2*short > reads {
		share := fmt.Sprintf("%d of the %d", short, reads)
		if short == reads {
			share = fmt.Sprint("all ", reads)
		}
		subject, shortest := "reads are", c.shortest[0]
		if 2*c.pairs.Load() > reads {
			subject, shortest = "pairs have both mates", c.shortest[1]
		}
		warn(fmt.Sprintf("%s %s shorter than the %d bases that %s", share, subject, shortest, c.need))
	}
}
