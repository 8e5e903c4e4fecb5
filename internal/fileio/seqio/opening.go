package seqio

import (
	"bytes"
	"io"
	"regexp"
	"slices"
	"strings"
	"sync"
	"time"
)

const (
	// An opening has at most openingRecords records, all from the first openingBytes of a file.
	openingRecords = 64
	openingBytes   = 32 << 10
	// openingPatience is how long to wait, after a pipe's first record, for the next ones, which tell whether it is a
	// mate.
	openingPatience = 50 * time.Millisecond
	// maxMateBases is longer than any sequencer's paired reads. Longer sequences with names like those of mates are
	// contigs, genes or the two strands of a long read.
	maxMateBases = 1000
)

// An opening is the first records of a file. Their names tell whether the file has mates within it, or in another file.
type opening struct {
	file    string
	heads   []head
	isWhole bool // The file has no more records.
	isSlow  bool // The file is a pipe that fell silent, so more heads are to come.
	// count, if set, reads the file once more, and returns the number of its records.
	count func() int
}

// A head is the parts of a record that show whether it is a mate.
type head struct {
	id  []byte
	seq []byte // It has at most maxMateBases+1 bases, and is nil if only the header has arrived.
	// number is the digit for the mate in the header's comment, as in Illumina's "1:N:0" or ENA's "name/1". It is 0 if
	// there is none.
	number     byte
	hasQuality bool
}

var mateComment = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`\s(?:([1-4]):[YN]:|\S*/([1-4])(?:\s|$))`) })

func headOf(rec *Record) head {
	h := head{id: bytes.Clone(rec.ID), seq: append([]byte{}, rec.Seq[:min(len(rec.Seq), maxMateBases+1)]...), hasQuality: rec.Qual != nil}
	if found := mateComment().FindSubmatch(rec.header()); found != nil {
		h.number = slices.Concat(found[1:]...)[0]
	}
	return h
}

// readOpening reads the start of the input into carry, where the first batch will find it. It waits for the first
// record until the deadline, or without limit if the deadline is zero. Faults are left for the batch to report.
func (p *parser) readOpening(deadline time.Time) opening {
	o := opening{file: p.src.Name()}
	p.carry = slices.Grow(p.carry, openingBytes)
	for len(p.carry) < openingBytes && p.srcErr == nil && !o.isWhole {
		if len(o.heads) == 0 && o.parse(p.carry) > 0 {
			deadline = time.Now().Add(openingPatience)
		}
		if !deadline.IsZero() && !p.src.Wait(time.Until(deadline)) {
			o.isSlow = true
			break
		}
		n, err := p.src.Read(p.carry[len(p.carry):openingBytes])
		p.carry = p.carry[:len(p.carry)+n]
		// The parser reads the end again, into a buffer that has room for a last line end.
		if o.isWhole = err == io.EOF; !o.isWhole {
			p.srcErr = err
		}
	}
	o.parse(p.carry)
	return o
}

// parse sets the heads from the start of a file, and returns how many of their records are whole. After a fault, or a
// BAM record that is flagged as a mate, it returns at least 1, so that the caller stops waiting for a first record.
func (o *opening) parse(text []byte) (whole int) {
	p := newParser(noMore{}, len(text)+1)
	p.carry = text
	p.attach(new(store))
	if o.isWhole {
		p.srcErr = io.EOF
	}
	o.heads = nil
	var rec Record
	for len(o.heads) < openingRecords {
		err := p.parse(&rec)
		whole = len(o.heads)
		switch {
		case err == nil && rec.isFlaggedAsMate():
			o.heads = nil
			return 1
		case err == nil:
			p.count++
			o.heads = append(o.heads, headOf(&rec))
			continue
		case err != errIncomplete:
			return max(whole, 1)
		case p.format != bamFormat && p.text.stage > inHeader && whole > 0:
			rec = Record{ID: p.rest[p.text.idFrom:p.text.idTo], Raw: p.rest}
			begun := headOf(&rec)
			begun.seq = nil
			o.heads = append(o.heads, begun)
		}
		return whole
	}
	o.isWhole, o.isSlow = false, false
	return len(o.heads)
}

// noMore is an input that never has more bytes, for a parser that was given all of them in carry.
type noMore struct{ input }

func (noMore) Wait(time.Duration) bool { return false }

// A likeness says how surely the names of records show that they are mates.
type likeness int

const (
	notMates likeness = iota
	maybeMates
	sureMates
)

// likenessTo says how surely h and second are the first and the second mate of a pair. Names that are equal, or that
// end as contig_1 and contig_2 or as SRR1.1 and SRR1.2 do, may also be those of single reads. Without other evidence,
// they give only maybeMates.
func (h head) likenessTo(second head) likeness {
	stem := stemOf(h.id)
	ending := h.id[len(stem):]
	isSlashed := len(ending) == 1 && stem[len(stem)-1] == '/'
	switch {
	case !areMates(h.id, second.id) || h.number != 0 && second.number != 0 && h.number >= second.number:
		return notMates
	case h.number != 0 && second.number != 0:
		return sureMates
	case bytes.HasSuffix(h.id, []byte("/2")) && bytes.HasSuffix(second.id, []byte("/1")):
		return notMates
	case max(len(h.seq), len(second.seq)) > maxMateBases && !isSlashed:
		return notMates
	case bytes.Equal(h.id, second.id):
		if spotName().Match(h.id) && !bytes.Equal(h.seq, second.seq) && second.seq != nil {
			return sureMates
		}
		return maybeMates
	case len(ending) == 1 && isNumber(ending) && !isSlashed && !spotName().Match(stem):
		return maybeMates
	}
	return sureMates
}

// spotName matches the start of a name that identifies one molecule, so that two reads which share it must be mates.
// That is an SRA run with the number of a spot, or Illumina's instrument, lane, tile and position.
var spotName = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^(?:[SED]RR\d+\.\d|[^:]+(?::[^:]+){3,}:\d)`) })

// innerNumber matches the number of a mate inside a name, where a comment or a UMI was joined to it.
var innerNumber = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`[._/#][1-4]:[YN]:|/[1-4][_:]`) })

// stemOf returns the stem of a record's name: the part before the mark of its mate, which it shares with the other
// mate's name. A name without such a mark is its own stem.
func stemOf(id []byte) []byte {
	if at := innerNumber().FindIndex(id); at != nil {
		return id[:at[0]+1]
	}
	stem := bytes.LastIndexAny(id, mateSeparators) + 1
	ending := string(id[stem:])
	isMark := func(endings [2]string) bool {
		return strings.EqualFold(ending, endings[0]) || strings.EqualFold(ending, endings[1])
	}
	if stem > 0 && (len(ending) == 1 && "1" <= ending && ending <= "4" || slices.ContainsFunc(mateEndings, isMark)) {
		return id[:stem]
	}
	return id
}

// interleaves says whether first and second mates alternate in the file. It returns maybeMates for a mixed file, in
// which some records surely are pairs and others are single.
func (o opening) interleaves() likeness {
	pairs, sure := 0, 0
	inStep := true
	for i := 0; i+1 < len(o.heads); i++ {
		// Two records are no pair if a neighbour has their stem too. SRR1.1 and SRR1.2 are merely numbered reads if
		// SRR1.3 follows.
		id := o.heads[i].id
		hasStem := func(other []byte) bool { return bytes.HasPrefix(other, stemOf(id)) }
		if bytes.Equal(id, o.heads[i+1].id) {
			hasStem = func(other []byte) bool { return bytes.Equal(other, id) }
		}
		continues := func(j int) bool { return j >= 0 && j < len(o.heads) && hasStem(o.heads[j].id) }
		like := o.heads[i].likenessTo(o.heads[i+1])
		if like == notMates || continues(i-1) || continues(i+2) {
			inStep = inStep && i%2 == 1
			continue
		}
		pairs++
		if like == sureMates {
			sure++
		}
	}
	switch {
	case !inStep && sure > 0:
		return maybeMates
	case !inStep || pairs == 0:
		return notMates
	case sure > 0 || o.areShort() && (pairs > 1 || o.heads[0].hasQuality && bytes.Equal(o.heads[0].id, o.heads[1].id)):
		return sureMates
	}
	return notMates
}

func (o opening) areShort() bool {
	return !slices.ContainsFunc(o.heads, func(h head) bool { return len(h.seq) > maxMateBases })
}

// likenessTo says how surely o and second are the files of first and of second mates. Simulators and renaming tools
// number the reads of every file alike. So if the reads' names are merely equal, the files are sure mates only if their
// own names say so.
func (o opening) likenessTo(second opening) likeness {
	like := o.heads[0].likenessTo(second.heads[0])
	if areMateFiles(second.file, o.file) && second.heads[0].likenessTo(o.heads[0]) == like {
		return notMates // Only the files' names tell the order, and it is the other one.
	}
	if like != maybeMates {
		return like // If sure mates fall out of step later, that is an error.
	}
	shared := min(len(o.heads), len(second.heads))
	isCopy := true
	for i, h := range o.heads[:shared] {
		if h.likenessTo(second.heads[i]) == notMates {
			return notMates
		}
		isCopy = isCopy && (bytes.Equal(h.seq, second.heads[i].seq) || h.seq == nil || second.heads[i].seq == nil)
	}
	switch {
	case !o.areShort() || !second.areShort() || shared == 1 && !o.heads[0].hasQuality:
		return notMates
	case areMateFiles(o.file, second.file) || shared > 1 && !bytes.Equal(o.heads[0].id, second.heads[0].id):
		return sureMates
	case isCopy || shared == 1:
		return notMates
	}
	return maybeMates
}

// areMateFiles reports whether two paths differ only in words such as R1 and R2.
func areMateFiles(first, second string) bool {
	words := func(path string) []string {
		return strings.FieldsFunc(path, func(c rune) bool { return strings.ContainsRune(mateSeparators, c) })
	}
	return first != second && slices.EqualFunc(words(first), words(second), func(one, two string) bool {
		return areMates([]byte("_"+one), []byte("_"+two))
	})
}
