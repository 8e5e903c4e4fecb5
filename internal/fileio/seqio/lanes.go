package seqio

import (
	"bytes"
	"fmt"
	"io/fs"
	"slices"
	"sync"
	"time"
)

// surveyPatience is how long a survey waits for the first records of the pipes that follow the first input. The wait
// must end, since one writer may fill the pipes one after another.
const surveyPatience = time.Second

// A lane is inputs that are read side by side: one file, or the files of two mates.
type lane struct {
	files []*laneFile
	// In an interleaved file, first and second mates alternate. A mixed file is like that, but trimming has left some
	// reads without their mates.
	interleaved, mixed bool
}

type laneFile struct {
	Input
	parser  *parser  // It is nil while the file is not open.
	opening *opening // It is nil until a survey has looked at the file.
}

// isUndecided reports whether the lane is a single file that a survey has not looked at, or whose first records came
// too slowly to show whether they are mates.
func (l *lane) isUndecided() bool {
	o := l.files[0].opening
	return len(l.files) == 1 && (o == nil || o.isSlow && !l.interleaved && !l.mixed)
}

// pairsByNames reports whether the names of the records are to tell which are mates.
func (s *Source) pairsByNames() bool { return s.FindPairs && !s.IgnoreNames && !s.Interleaved }

// open opens a file unless it is open already. sideBySide is the number of files that share a batch with it, itself
// included. It holds the lock so that Close, which must be able to end any wait for the file, cannot miss it.
func (r *Reader) open(f *laneFile, sideBySide int) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.isClosed() {
		return fs.ErrClosed
	}
	if f.parser == nil {
		file, err := f.open(func() int { return r.decoders(sideBySide) })
		if err != nil {
			return err
		}
		f.parser = newParser(file, 0)
		r.opened[f.parser] = true
	}
	f.parser.target = r.batchBytes / sideBySide
	return nil
}

func (r *Reader) close(f *laneFile) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	p := f.parser
	f.parser = nil
	delete(r.opened, p)
	return p.src.Close()
}

// beginLane opens the files of the next lane, and finds out whether they hold mates.
func (r *Reader) beginLane() error {
	if r.source.pairsByNames() && r.lanes[0].isUndecided() {
		if err := r.survey(); err != nil {
			return err
		}
	}
	r.current, r.lanes = r.lanes[0], r.lanes[1:]
	files := r.current.files
	for _, f := range files {
		if err := r.open(f, len(files)); err != nil {
			return err
		}
	}
	if len(files) == 2 {
		files[0].parser.mate = files[1].parser.src
		files[1].parser.mate = files[0].parser.src
	}
	return nil
}

// survey finds out which files hold mates. It reads the opening of the next file and, on its first call, of all the
// later files that can be looked at before their turn. It then joins the lanes of two files that are each other's
// mates.
func (r *Reader) survey() error {
	next := r.lanes[0].files[0]
	if err := r.look(next, time.Time{}); err != nil {
		return err
	}
	if r.byStem == nil {
		r.byStem = map[string][]*opening{}
		r.singleHeads = map[string]namedHead{}
		deadline := time.Now().Add(surveyPatience)
		if next.opening.isSlow {
			deadline = time.Now().Add(openingPatience)
		}
		for _, l := range r.lanes[1:] {
			// The caller's readers may share a source, so each must wait for its turn.
			if f := l.files[0]; f.Reader == nil && len(l.files) == 1 {
				if err := r.look(f, deadline); err != nil {
					return err
				}
			}
		}
		return r.joinMates(r.lanes)
	}
	return r.joinMates(r.lanes[:1])
}

// look reads a file's opening. A zero deadline means that it is the file's turn. Otherwise a regular file is closed
// again afterwards, and a pipe that is silent until the deadline is left for later.
func (r *Reader) look(f *laneFile, deadline time.Time) error {
	const mates = 2 // The file may turn out to be read beside a file of mates.
	if err := r.open(f, min(len(r.lanes), mates)); err != nil {
		return err
	}
	o := f.parser.readOpening(deadline)
	f.opening = &o
	if !f.canReopen() {
		return nil
	}
	o.count = sync.OnceValue(func() int { return countRecords(f.Input) })
	if deadline.IsZero() {
		return nil
	}
	return r.close(f)
}

// countRecords returns the number of records in an input. It stops at a fault, which is reported when the file is read
// in its turn.
func countRecords(in Input) (records int) {
	r, err := Open(Source{Inputs: []Input{in}})
	if err != nil {
		return 0
	}
	defer r.Close() //nolint:errcheck // It is only read.
	for b := new(Batch); r.Next(b) == nil; {
		records += len(b.Records)
	}
	return records
}

// joinMates decides, from the openings that a survey has just read, how the files of some lanes are paired. It marks a
// lane as interleaved or mixed, joins two lanes whose files are mates, and refuses files that are copies or whose
// pairing is in doubt.
func (r *Reader) joinMates(lanes []*lane) error {
	var singles []*lane
	groups := map[string][]*lane{} // The keys are the stem of each file's first read name.
	for _, l := range lanes {
		o := l.files[0].opening
		if o == nil || len(o.heads) == 0 {
			continue
		}
		switch o.interleaves() {
		case sureMates:
			l.interleaved = true
		case maybeMates:
			l.mixed = true
		default:
			singles = append(singles, l)
			groups[o.stem()] = append(groups[o.stem()], l)
			r.byStem[o.stem()] = append(r.byStem[o.stem()], o)
		}
	}
	// Several files of a run may number their reads alike. If more than two start with the same stem, the names of the
	// files decide which are mates.
	for _, first := range singles {
		if len(first.files) != 1 {
			continue
		}
		group := groups[first.files[0].opening.stem()]
		for _, second := range group {
			if len(first.files) != 1 || len(second.files) != 1 || first == second {
				continue
			}
			one, two := first.files[0].opening, second.files[0].opening
			if (len(group) == 2 || areMateFiles(one.file, two.file)) && one.likenessTo(*two) == sureMates {
				first.files, second.files = append(first.files, second.files[0]), nil
			}
		}
	}
	for _, l := range singles {
		if len(l.files) == 1 {
			if err := r.checkSingle(l.files[0].opening); err != nil {
				return err
			}
		}
	}
	isJoined := func(l *lane) bool { return l.files == nil }
	err := checkCopies(slices.DeleteFunc(slices.Clone(lanes), isJoined))
	r.lanes = slices.DeleteFunc(r.lanes, isJoined)
	return err
}

// checkCopies refuses two lanes that start with the same reads, whatever their files are called.
func checkCopies(lanes []*lane) error {
	files := map[string]string{}
	for _, l := range lanes {
		o := l.files[0].opening
		const leastBases = 30 // Shorter reads may agree by chance.
		if o == nil || len(o.heads) < 2 || len(o.heads[0].seq)+len(o.heads[1].seq) < leastBases {
			continue
		}
		start := fmt.Sprintf("%q", [...][]byte{o.heads[0].id, o.heads[0].seq, o.heads[1].id, o.heads[1].seq})
		if earlier, isKnown := files[start]; isKnown {
			return fmt.Errorf("%s and %s start with the same reads, which would count twice: give only one of them", earlier, o.file)
		}
		files[start] = o.file
	}
	return nil
}

func (o opening) stem() string { return string(stemOf(o.heads[0].id)) }

// checkSingle refuses a file that has found no mate, and yet may be the mate of another.
func (r *Reader) checkSingle(o *opening) error {
	for _, other := range r.byStem[o.stem()] {
		like := max(o.likenessTo(*other), other.likenessTo(*o))
		if other.file == o.file || like == notMates {
			continue
		}
		// Files of mates have equal numbers of records. Files whose reads are merely numbered alike seldom do.
		if like == sureMates || o.count == nil || other.count == nil || o.count() == other.count() {
			return fmt.Errorf("%s and %s may be mates, since the names of their reads agree: give pairs as -1 and -2, "+
				"or in a sample sheet as fastq_1 and fastq_2; give --interleaved=false if they are single reads", o.file, other.file)
		}
	}
	// Files of mates that were trimmed apart share names, but not at the same places.
	for _, h := range o.heads {
		stem := string(stemOf(h.id))
		other, isSeen := r.singleHeads[stem]
		if !isSeen {
			r.singleHeads[stem] = namedHead{h, o.file}
		} else if other.file != o.file && h.isSureMateOf(other.head) {
			return fmt.Errorf("%w: %s and %s have the mates of %q at different places: put them in step, or give --interleaved=false to take all singly",
				errOutOfStep, other.file, o.file, h.id)
		}
	}
	return nil
}

// A namedHead is a head and its file.
type namedHead struct {
	head
	file string
}

func (h head) isSureMateOf(other head) bool {
	return max(h.likenessTo(other), other.likenessTo(h)) == sureMates
}

// checkLateMates refuses a batch of single reads in which a mate turns up, although the file's opening had none. It
// looks for the mate of the file's first read, as where two files of mates were concatenated, and for neighbours that
// are mates. Comparing all neighbours would slow the reader, so it compares one pair in 15. That stride is odd, so it
// meets a run of pairs wherever the run starts.
func (b *Batch) checkLateMates() error {
	const stride = 15
	if b.opening == nil || len(b.opening.heads) == 0 {
		return nil
	}
	first := b.opening.heads[0]
	stem := stemOf(first.id)
	for i := range b.Records {
		rec := &b.Records[i]
		isMate := len(rec.ID) == len(first.id) && bytes.HasPrefix(rec.ID, stem) && headOf(rec).isSureMateOf(first)
		if i%stride == 1 && areMates(b.Records[i-1].ID, rec.ID) {
			isMate = isMate || headOf(&b.Records[i-1]).likenessTo(headOf(rec)) == sureMates
		}
		if isMate {
			return fmt.Errorf("%s: record %d (%.100q) is the mate of an earlier read, but the first reads of the file are single: "+
				"give the mates in files of their own, or --interleaved=false to take all singly", b.opening.file, b.before+i+1, rec.ID)
		}
	}
	return nil
}

// watchSlowPipe adds the records of b to the opening of a slow pipe. Such a pipe's first records came too slowly to
// show whether they are mates, and were returned as single reads. If they now turn out to be mates, it returns an
// error.
func (r *Reader) watchSlowPipe(f *laneFile, b *Batch) error {
	o := f.opening
	if o == nil || !o.isSlow {
		return nil
	}
	before := f.parser.count - len(b.Records)
	for i := range b.Records[:min(len(b.Records), openingRecords-before)] {
		o.heads = append(o.heads[:before+i], headOf(&b.Records[i]))
	}
	o.isSlow = len(o.heads) < openingRecords
	if o.interleaves() == notMates {
		return nil
	}
	b.Records = b.Records[:0]
	return fmt.Errorf("%s has mates, but the first came too slowly to be known as one: give --interleaved, or --interleaved=false to take all singly", o.file)
}
