// Package seqio reads FASTA, FASTQ and unaligned BAM in batches of records, and
// writes such records as BAM.
//
// Input is read straight into a batch's buffer and records are slices of it,
// so a well-formed four-line FASTQ file is validated but never copied.
//
// The package has its own parser, since the library fastx takes three to six times as long, and swallows the next
// record if that happens to fill up a short quality line. It also decodes BAM itself, since biogo/hts takes twice the
// time or more. libraries_test.go has the benchmarks.
package seqio

const (
	// BatchBytes is about how much input one batch holds.
	BatchBytes = 256 << 10
	// MaxRecordBases is the length of the longest sequence accepted.
	MaxRecordBases = 1 << 29
	// MaxHeaderBytes is the length of the longest header line accepted. It
	// leaves room for the base-modification tags of very long reads.
	MaxHeaderBytes = 16 << 20
)

// Record is one sequence. Its slices point into the buffers of its batch, may
// overlap each other, and are valid until that batch is refilled.
type Record struct {
	ID   []byte // the header up to the first white space
	Seq  []byte // letters, '-', '.' and '*' as written, without white space
	Qual []byte // phred+33; nil if the input has no qualities
	Raw  []byte // the record as it stood, ending in a newline; FASTQ for BAM
	bam  []byte // the record as it stood in a BAM file; nil for text
	// IsSpare says that the read is the parent of a duplex read, which stands for the same molecule. A spare read
	// counts in no table.
	IsSpare bool
}

// Batch is a run of consecutive records. The zero value is ready for use.
// Batches share no memory with each other or with the Reader.
type Batch struct {
	Records []Record
	Paired  bool // Records 2i and 2i+1 are mates. With FindPairs, batches may differ.
	// Share is about how much of the whole source has been read, from 0 to 1.
	// It stays 0 if any input is not a regular file.
	Share float64

	input  Input    // It is the file that the records are from, or that of their first mates.
	stores [2]store // one for each file being read
	// opening is that of the records' file, or nil if it was not read. before counts the records of the file that
	// precede the batch. Both are used only for single reads.
	opening *opening
	before  int
}

// Mates returns how many records make one read or pair of the batch.
func (b *Batch) Mates() int { return 1 + int(byteOf(b.Paired)) }

// A store holds the bytes behind the records that one file gave to a batch.
// A buffer grows by being replaced, so earlier records stay valid.
type store struct {
	input   []byte // the file's bytes
	rebuilt []byte // what is not contiguous in input: wrapped lines, decoded BAM
	idle    int    // refills since an oversized buffer was last needed
}

const (
	// Buffers up to smallStoreBytes are always kept and those over
	// hugeStoreBytes never. In between they are kept for maxIdleRefills, so
	// that a file of genomes and plasmids does not regrow them each time.
	smallStoreBytes = 8 * BatchBytes
	hugeStoreBytes  = 64 << 20
	maxIdleRefills  = 8
)

// reset empties the store and makes room for at least size bytes of input.
func (s *store) reset(size int) {
	s.idle++
	held := max(cap(s.input), cap(s.rebuilt))
	if held > hugeStoreBytes || held > smallStoreBytes && s.idle > maxIdleRefills {
		*s = store{}
	}
	if cap(s.input) < size {
		s.input = make([]byte, size)
	}
	s.rebuilt = s.rebuilt[:0]
}

// reserve lengthens rebuilt by n bytes and returns them. It doubles the
// buffer, where append would copy a chromosome five times over.
func (s *store) reserve(n int) []byte {
	used := len(s.rebuilt)
	if used+n > cap(s.rebuilt) {
		s.rebuilt = append(make([]byte, 0, max(2*used+n, BatchBytes)), s.rebuilt...)
	}
	s.rebuilt = s.rebuilt[:used+n]
	return s.rebuilt[used : used+n : used+n]
}
