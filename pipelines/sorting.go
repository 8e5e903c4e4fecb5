package pipelines

// The strains of a sample are known only after its last read. So the reads that are to be sorted by strain
// wait in a temporary file, with the species that fit each, and are taken through the pool again.

import (
	"bufio"
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/dawgma/dawgma/classify"
	"github.com/dawgma/dawgma/internal/fileio/record"
	"github.com/dawgma/dawgma/internal/fileio/seqio"
	"github.com/dawgma/dawgma/internal/fileio/spool"
	"github.com/dawgma/dawgma/msengine"
	"github.com/dawgma/dawgma/pipelines/internal/pool"
)

// A sorting is the second pass of a job over its reads.
type sorting struct {
	*classifyJob
	file  *spool.File
	queue spool.Queue

	// names and isChosen are keyed by the nearest genome of a strain.
	names    map[int]string
	isChosen map[int]bool
	writers  map[bin]io.Writer
}

// A bin is one file of a strain: that of its single reads, or of their first or second mates.
type bin struct {
	genome, mate int
	isFASTA      bool
}

func (c *classifyJob) sortsReads() bool {
	return c.options.Bins != nil || c.selection.strains != nil && c.classifier.HasIndex()
}

func (c *classifyJob) beginSorting() (s *sorting, err error) {
	s = &sorting{classifyJob: c, names: map[int]string{}, isChosen: map[int]bool{}, writers: map[bin]io.Writer{}}
	c.reads.RequireMatesTogether()
	c.hold = func(b *batch) error { return s.file.Append(&s.queue, b.held) }
	s.file, err = spool.Create(c.options.TempDir, 1<<20)
	return s, err
}

// keep encodes in b.held what the second pass needs of a batch. That is the length of the encoding in 8 bytes; the
// number of fragments; for each, its flags and its best groups; and then the reads. Flag 1 says that a fragment is
// classified, and flag 2 that it is selected.
func (w *classifyWorker) keep(b *batch, calls []classify.Call) {
	b.held = record.Append(binary.LittleEndian.AppendUint64(b.held, 0), len(calls))
	for i := range calls {
		groups, flags := w.classifier.Groups(i), min(calls[i].Node-classify.Unclassified, 1)
		if w.of.selection.has(&calls[i]) {
			flags |= 2
		}
		b.held = record.Append(b.held, flags, len(groups))
		for _, group := range groups {
			b.held = record.Append(b.held, int(group))
		}
	}
	b.held = b.reads.Store(b.held, 0, len(b.reads.Records), seqio.KeepAll)
	binary.LittleEndian.PutUint64(b.held, uint64(len(b.held)-8))
}

// run writes the bins and the extracts.
func (s *sorting) run(ctx context.Context) error {
	taken := map[string]bool{}
	for _, species := range s.result.Composition.Species {
		for _, strain := range species.Strains {
			name := seqio.FileName(strain.Name)
			// Some file systems ignore case, and a mate's ending must not make another strain's name.
			for isTaken := true; isTaken; {
				forms := []string{strings.ToLower(name), strings.ToLower(name) + "_1", strings.ToLower(name) + "_2"}
				if isTaken = slices.ContainsFunc(forms, func(form string) bool { return taken[form] }); isTaken {
					name += "+"
					continue
				}
				taken[forms[0]], taken[forms[1]], taken[forms[2]] = true, true, true
			}
			s.names[strain.Genome], s.isChosen[strain.Genome] = name, s.selection.hasStrain(strain)
		}
	}
	if err := s.file.Flush(); err != nil {
		return err
	}
	waiting := bufio.NewReader(s.file.NewReader(&s.queue))
	stages := pool.Stages[batch]{Write: s.write, Read: func(b *batch) error {
		var size uint64
		if err := binary.Read(waiting, binary.LittleEndian, &size); err != nil {
			return err
		}
		b.reset()
		b.held = slices.Grow(b.held, int(size))[:size]
		_, err := io.ReadFull(waiting, b.held)
		return err
	}}
	for range s.plan.Threads {
		stages.Workers = append(stages.Workers, (&sorter{sorting: s}).sort)
	}
	return pool.Run(ctx, stages, func() {})
}

// A sorter holds the buffers of one goroutine.
type sorter struct {
	*sorting
	classify.Sorter
	packed  msengine.Reads
	flags   []int
	groups  msengine.Lists[int32]
	strains []int
}

func (s *sorter) sort(b *batch) error {
	r := record.Reader{Rest: b.held}
	s.flags = s.flags[:0]
	s.groups.Reset()
	for range r.Count() {
		s.flags = append(s.flags, r.Int(3))
		for range r.Count() {
			s.groups.Items = append(s.groups.Items, int32(r.Int(math.MaxInt32)))
		}
		s.groups.EndList()
	}
	b.reads.Restore(r.Rest)
	b.bins, s.packed.MinQuality = map[bin][]byte{}, s.parameters.MinQuality
	mates := b.reads.Mates()
	for i := range s.flags {
		reads := b.reads.Records[i*mates:][:mates]
		s.packed.Reset()
		for m := 0; m < mates && len(s.groups.At(i)) > 0; m++ {
			s.packed.Add(reads[m].Seq, reads[m].Qual)
		}
		s.strains = s.AppendStrains(s.strains[:0], s.result.Composition, s.groups.At(i), &s.packed)
		for _, genome := range s.strains {
			if s.isChosen[genome] {
				s.flags[i] |= 2
			}
			for m := 0; m < mates && s.options.Bins != nil; m++ {
				to := bin{genome, (mates - 1) * (m + 1), reads[m].Raw[0] == '>'}
				b.bins[to] = append(b.bins[to], reads[m].Raw...)
			}
		}
	}
	return s.extract(b, len(s.flags), func(i int) (classified, chosen bool) { return s.flags[i]&1 != 0, s.flags[i]&2 != 0 })
}

func (s *sorting) write(b *batch) (err error) {
	for to, text := range b.bins {
		if s.writers[to] == nil {
			name := fmt.Sprint(s.names[to.genome], [...]string{"", "_1", "_2"}[to.mate], map[bool]string{false: ".fq", true: ".fa"}[to.isFASTA])
			if s.writers[to], err = s.options.Bins(name); err != nil {
				return err
			}
		}
		if _, err := s.writers[to].Write(text); err != nil {
			return err
		}
	}
	return s.writeExtracted(b)
}
