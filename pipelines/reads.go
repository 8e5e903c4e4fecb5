package pipelines

import (
	"context"
	"errors"
	"fmt"
	"io"
	"runtime"

	"github.com/dawgma/dawgma/internal/fileio/inputs"
	"github.com/dawgma/dawgma/internal/fileio/seqio"
	"github.com/dawgma/dawgma/pipelines/internal/partial"
)

// An Input is what a query reads: *Reads, or the *Partials of shards. It serves
// one query, which releases the files that were opened for it.
type Input interface {
	// attach makes it the job's input. With findsPairs, mates are recognised by their BAM flags or their names.
	attach(j *job, findsPairs bool) error
	close()
}

// Reads are FASTA, FASTQ or BAM, plain or compressed with gzip, BGZF, zstd, xz,
// bzip2 or lz4. The format is told from the content. Classify and Filter take the pairs
// of a BAM file from its flags, and those of text from the names of the reads, within one
// input or in two of the Paths. The fields must not change after the first use.
type Reads struct {
	// Readers are read one after another, and are not closed. One that has a
	// Name method, as *os.File does, is called by that name in errors.
	Readers []io.Reader
	// Paths are read after them, and each is opened in its turn. A folder stands
	// for its files of reads, a pattern such as *.fq for its matches, and "-" for
	// standard input.
	Paths []string
	// MateReaders and MatePaths have the second mates of the reads in Readers and
	// Paths, in the same order.
	MateReaders []io.Reader
	MatePaths   []string
	// SinglePaths are read last, and have no file of mates. They serve a sample that has both kinds.
	SinglePaths []string
	// Watch says that the Paths are folders into which a sequencer writes. Each file is read once it is
	// whole, until the run has its final_summary file.
	Watch bool
	// Closing Stop ends the reads as if there were no more, so the query finishes with those that it has.
	Stop <-chan struct{}
	// OneBarcode makes a query fail with a *BarcodesError if the reads have more than one barcode.
	OneBarcode bool
	// Interleaved says that mates alternate within each input.
	Interleaved bool
	// Single says that all reads are single, whatever their names. Without it, two files whose names leave doubt
	// whether they are mates are an error.
	Single bool
	// MinQuality, if positive, makes bases of a lower Phred quality ambiguous.
	MinQuality int
	// Warn is told, on any goroutine, of faults that lose no read, such as a BAM record
	// without its mate. If it is nil, they are errors. It is also told of reads that are
	// sound but mostly too short.
	Warn func(message string)

	source    *seqio.Source // It is set once the paths are expanded and checked.
	reader    *seqio.Reader // It is set once reading has begun.
	readStats *readStats    // It is set with reader.
	watcher   *inputs.Watcher
	used      bool
	isShare   bool  // The reads are one barcode's share of a stream, from Split.
	pairs     *bool // It caches the result of isPaired.
	// waiting is set once the reads have been searched ahead.
	waiting *waitingSample
}

// Files checks that the inputs can be read, without reading any, and returns
// their names with folders and patterns expanded. A second mate follows its first.
func (r *Reads) Files() ([]string, error) {
	if r.source == nil {
		source, err := r.findSource()
		if err != nil {
			return nil, err
		}
		r.source = source
	}
	var names []string
	for i, in := range r.source.Inputs {
		names = append(names, in.Name)
		if len(r.source.Mates) > 0 {
			names = append(names, r.source.Mates[i].Name)
		}
	}
	for _, in := range r.source.Singles {
		names = append(names, in.Name)
	}
	if r.Watch {
		return r.Paths, nil
	}
	return names, nil
}

func (r *Reads) findSource() (source *seqio.Source, err error) {
	source = &seqio.Source{Interleaved: r.Interleaved, IgnoreNames: r.Single, Stop: r.Stop, Warn: r.Warn}
	switch {
	case len(r.Readers)+len(r.Paths) == 0:
		return nil, errors.New("no reads were given")
	case r.Watch && len(r.Readers)+len(r.MateReaders)+len(r.MatePaths)+len(r.SinglePaths) > 0:
		return nil, errors.New("only folders can be watched, and their mates are known by their names")
	case r.Watch:
		r.watcher = inputs.Watch(r.Paths)
		source.More = r.watcher.More
		return source, nil
	}
	if source.Inputs, err = r.listInputs("reader", r.Readers, r.Paths); err != nil {
		return nil, err
	}
	if source.Mates, err = r.listInputs("mate reader", r.MateReaders, r.MatePaths); err != nil {
		return nil, err
	}
	if source.Singles, err = r.listInputs("", nil, r.SinglePaths); err != nil {
		return nil, err
	}
	return source, source.Check()
}

// listInputs names a reader that has no name by its role and number.
func (r *Reads) listInputs(role string, readers []io.Reader, paths []string) ([]seqio.Input, error) {
	var listed []seqio.Input
	for i, reader := range readers {
		name := fmt.Sprint(role, " ", i+1)
		if reader == nil {
			return nil, fmt.Errorf("%s is nil", name)
		}
		if named, ok := reader.(interface{ Name() string }); ok {
			name = named.Name()
		}
		listed = append(listed, seqio.Input{Name: name, Reader: reader})
	}
	for _, path := range paths {
		files, err := inputs.Expand(path)
		if err != nil {
			return nil, err
		}
		for _, file := range files {
			listed = append(listed, seqio.Input{Name: file})
		}
	}
	return listed, nil
}

func (r *Reads) open(findsPairs bool) error {
	if r.used {
		return errors.New("these reads have already served a query")
	}
	if r.reader != nil {
		return nil
	}
	if _, err := r.Files(); err != nil {
		return err
	}
	r.source.FindPairs = findsPairs
	reader, err := seqio.Open(*r.source)
	r.reader = reader
	r.readStats = &readStats{joinsMates: findsPairs}
	return err
}

// LeftOut returns the watched files that were still unfinished or damaged when the run ended. They do not fail the
// query, since that would lose the results of all the other files.
func (r *Reads) LeftOut() []string {
	if r.watcher == nil {
		return nil
	}
	return r.watcher.Broken()
}

func (r *Reads) warnOfBroken() {
	for _, path := range r.LeftOut() {
		if r.Warn != nil {
			r.Warn(path + " was left out in part or in whole, since it is unfinished or damaged")
		}
	}
}

// A BarcodesError says that reads which were taken for one sample have two barcodes.
type BarcodesError = seqio.BarcodesError

// HasBarcodes reports whether the reads should be Split: they are watched, or the first have barcodes. It
// waits for the first record; only Classify, Filter or Split may then use the reads.
func (r *Reads) HasBarcodes(ctx context.Context) (bool, error) {
	if r.Watch {
		return true, nil
	}
	if _, err := r.paired(ctx); err != nil {
		return false, err
	}
	defer context.AfterFunc(ctx, r.close)()
	has, err := r.reader.HasBarcodes()
	return has, blameContext(ctx, err)
}

// Split divides the reads by their barcodes, which come from their tags or from their subfolders.
//
// When a barcode first turns up, Split calls begin with its reads and with the number of barcodes so far. If the reads
// have no barcodes at all, the name is "". begin must start a query of those reads on another goroutine, and a query
// that fails must cancel ctx. Set writesBAM if any of the queries will write BAM.
func (r *Reads) Split(ctx context.Context, writesBAM bool, begin func(barcode string, reads *Reads, barcodes int) error) error {
	if err := r.open(true); err != nil {
		return err
	}
	r.used = true
	defer r.warnOfBroken()
	defer r.close()
	defer context.AfterFunc(ctx, r.close)()
	r.reader.SetWorkers(runtime.GOMAXPROCS(0))
	return blameContext(ctx, r.reader.Split(writesBAM, func(barcode string, reader *seqio.Reader, barcodes int) error {
		own := &Reads{Paths: r.Paths, Watch: r.Watch, MinQuality: r.MinQuality, Warn: r.Warn, source: r.source, reader: reader}
		own.readStats, own.isShare = &readStats{joinsMates: true}, true
		context.AfterFunc(ctx, own.close) // Its query may fail before it reads.
		return begin(barcode, own, barcodes)
	}))
}

// paired reports whether Classify will find pairs. Unless the fields say so, it
// waits for the first record.
func (r *Reads) paired(ctx context.Context) (bool, error) {
	if err := r.open(true); err != nil {
		return false, err
	}
	defer context.AfterFunc(ctx, r.close)()
	paired, err := r.isPaired()
	if err != nil {
		r.close()
	}
	return paired, blameContext(ctx, err)
}

// isPaired asks the open reader once, since it can tell only before it is read.
func (r *Reads) isPaired() (bool, error) {
	if r.pairs == nil {
		paired, err := r.reader.Paired()
		if err != nil {
			return false, err
		}
		r.pairs = &paired
	}
	return *r.pairs, nil
}

func (r *Reads) attach(j *job, findsPairs bool) (err error) {
	if err := r.open(findsPairs); err != nil {
		return err
	}
	if r.waiting != nil && !findsPairs {
		return errors.New("reads that were searched ahead serve only Classify")
	}
	if r.used = true; r.OneBarcode {
		r.reader.RequireOneBarcode()
	}
	j.source = r
	j.readStats = r.readStats
	j.reads = r.reader
	j.waiting = r.waiting
	j.parameters = partial.Parameters{MinQuality: r.MinQuality, Paired: r.Interleaved || len(r.source.Mates) > 0}
	j.inputNames, err = r.Files()
	return err
}

func (r *Reads) close() {
	_ = r.reader.Close() // Its files were only read.
}
