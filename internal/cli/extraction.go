package cli

import (
	"io"

	"github.com/urfave/cli/v2"

	"github.com/dawgma/dawgma/internal/fileio/seqio"
	"github.com/dawgma/dawgma/pipelines"
)

// filterNames are the flags of the outputs that hold reads. Each is a pipelines.Content.
var filterNames = []string{"classified-out", "unclassified-out", "taxon-out", "other-out"}

func filterFlags() []cli.Flag {
	const category = "Read extraction (- is stdout; *.bam, *.fq and *.fa set the format; for pairs, # in a name becomes _1 and _2)"
	return []cli.Flag{
		pathFlag("classified-out", category, "copy the classified reads to `FILE`"),
		pathFlag("unclassified-out", category, "copy the unclassified reads to `FILE`"),
		&cli.StringSliceFlag{Name: "taxon", Category: category, Usage: "select the `TAXON` with this taxid or name, and its descendants; repeatable"},
		pathFlag("taxon-out", category, "copy the reads of the selected taxa to `FILE`"),
		pathFlag("other-out", category, "copy all other reads to `FILE`"),
	}
}

func (r *run) createFilters() ([]pipelines.Output, error) {
	reads, isReads := r.input.(*pipelines.Reads)
	if !isReads {
		return nil, nil
	}
	var outputs []pipelines.Output
	for _, flag := range filterNames {
		for _, name := range r.names(flag) {
			output, err := r.createReads(reads, pipelines.Content(flag), name)
			if err != nil {
				return nil, err
			}
			outputs = append(outputs, output)
		}
	}
	return outputs, nil
}

// createReads makes an output of reads, in the format that its name says.
func (r *run) createReads(reads *pipelines.Reads, content pipelines.Content, name string) (pipelines.Output, error) {
	output, err := reads.NamedOutput(r.flags.Context, content, name, func(name string) (io.Writer, error) {
		w, err := r.create(r.out.CreateSequences, name)
		return seqio.NamedWriter{Writer: w, Kind: seqio.KindOf(r.prefix + name)}, err
	})
	output.BAM = output.BAM || seqio.KindOf(r.prefix+name) == seqio.BAM
	return output, err
}
