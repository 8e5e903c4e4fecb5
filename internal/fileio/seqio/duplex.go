package seqio

// Dorado, the nanopore basecaller, joins the reads of a molecule's two strands into one duplex read. Those two reads
// are its parents. It writes all three, with the tag dx:i:-1 on the parents and dx:i:1 on the duplex read. If the input
// has duplex reads, the parents are spare, since they would count their molecule again. If it has none, the parents are
// all that there is of their molecules, and they count.

import (
	"errors"
)

// duplexReach is how many bytes of input may lie between the first parent and the first duplex read.
const duplexReach = 64 << 20

// These say what a Reader knows of the parents of its source.
const (
	parentsUnknown = iota
	parentsSpare
	parentsCounted
)

var errLateDuplex = errors.New("duplex reads (dx:i:1) come long after their parents (dx:i:-1), which were counted in their place: " +
	"give the duplex reads first, or leave the parents out with samtools view -b -d dx:0 -d dx:1")

// markParents marks the spare records of a batch. At the first parent, it reads ahead for a duplex read.
func (r *Reader) markParents(b *Batch) error {
	hasDuplex, parents := b.findDuplex()
	if hasDuplex && r.parents == parentsCounted {
		return errLateDuplex
	}
	for ahead := 0; len(parents) > 0 && r.parents == parentsUnknown && !hasDuplex; ahead++ {
		if ahead == len(r.ahead) && (ahead*r.batchBytes > duplexReach || !r.readAhead()) {
			r.parents = parentsCounted
		} else {
			hasDuplex, _ = r.ahead[ahead].findDuplex()
		}
	}
	if hasDuplex {
		r.parents = parentsSpare
	}
	for _, parent := range parents {
		b.Records[parent].IsSpare = r.parents == parentsSpare
	}
	return nil
}

// findDuplex reports whether the batch has a duplex read, and lists its parents.
func (b *Batch) findDuplex() (hasDuplex bool, parents []int) {
	if b.Paired || !b.hasAny(func(r *Record) bool { return r.tag("dx:i:") != nil }) {
		return false, nil
	}
	for i := range b.Records {
		switch string(b.Records[i].tag("dx:i:")) {
		case "1":
			hasDuplex = true
		case "-1":
			parents = append(parents, i)
		}
	}
	return hasDuplex, parents
}
