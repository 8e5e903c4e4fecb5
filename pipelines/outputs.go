package pipelines

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/dawgma/dawgma/internal/fileio/outfile"
	"github.com/dawgma/dawgma/internal/fileio/seqio"
)

// A Content is something that Classify can write besides its rows. Its value is
// the name of the command's flag.
type Content string

// These tables sum up a sample. docs/formats.md describes them.
const (
	KrakenReport   Content = "report"
	AbundanceTable Content = "abundance"
	CAMIProfile    Content = "cami"
	MPAProfile     Content = "mpa"
	KronaText      Content = "krona"
	SummaryJSON    Content = "summary"
	PresenceTable  Content = "presence"
)

// These are copies of reads, chosen by their calls. Mates stay together.
const (
	ClassifiedReads   Content = "classified-out"
	UnclassifiedReads Content = "unclassified-out"
	TaxonReads        Content = "taxon-out" // They are called to one of ClassifyOptions.Taxa, or below it.
	OtherReads        Content = "other-out" // They are all but the TaxonReads.
)

// An Output asks for one content. Several may ask for the same, but no two may
// share a writer, since reads are written to all at once.
type Output struct {
	Content Content
	To      io.Writer
	// MatesTo, if set, gets the second mates, and SinglesTo the reads without a mate, which are an
	// error if it is nil. Without MatesTo, mates alternate.
	MatesTo, SinglesTo io.Writer
	// BAM writes reads as BAM, with the header and tags of BAM input. Otherwise
	// text is copied unchanged, and BAM records become FASTQ.
	BAM bool
}

// NamedOutput returns an Output that copies some of these reads to the file with the given name, whose writers come
// from create. A name that ends in .bam gets BAM.
//
// For pairs, the last # in the name becomes _1 and _2, as in Kraken 2. For single reads it is dropped, so one name
// serves a sample with either kind of reads, or with both. To learn which it has, NamedOutput may wait for the first
// record. After that, only Classify or Filter may use the reads.
func (r *Reads) NamedOutput(ctx context.Context, content Content, name string, create func(name string) (io.Writer, error)) (Output, error) {
	names, err := r.mateNames(ctx, name)
	if err != nil {
		return Output{}, err
	}
	output := Output{Content: content, BAM: seqio.KindOf(names[0]) == seqio.BAM}
	output.To, err = create(names[0])
	if err == nil && len(names) > 1 {
		output.MatesTo, err = create(names[1])
	}
	if err == nil && len(names) > 1 && r.reader.HasSingles() {
		output.SinglesTo, err = create(names[2])
	}
	return output, err
}

func (r *Reads) mateNames(ctx context.Context, name string) ([]string, error) {
	names := outfile.MateNames([]string{name}, false)
	if len(names) == 1 {
		return names, nil
	}
	paired, err := r.paired(ctx)
	if paired || err == nil && r.reader.HasPairs() {
		return names, err
	}
	return names[2:], err
}

func (c *classifyJob) checkOutputs() error {
	for _, output := range c.options.Outputs {
		_, isTable := needsAbundances[output.Content]
		_, isReads := selections[output.Content]
		switch {
		case !isTable && !isReads:
			return fmt.Errorf("no output has the content %q", output.Content)
		case output.To == nil:
			return fmt.Errorf("the output %q has no writer", output.Content)
		case c.writesPartial():
			return errors.New("a partial result comes with no other output")
		case isReads && c.isMerge():
			return errors.New("partial results hold no reads to extract")
		}
	}
	return nil
}
