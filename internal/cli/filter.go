package cli

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/dawgma/dawgma/internal/fileio/infile"
	"github.com/dawgma/dawgma/internal/fileio/seqio"
	"github.com/dawgma/dawgma/pipelines"
)

func (s *session) filterCommand() *cli.Command {
	return s.command("write the reads to `FILE`; for pairs, # in its name becomes _1 and _2 (default: stdout)", &cli.Command{
		Name:      "filter",
		Usage:     "remove the reads that match a host",
		UsageText: "dawgma filter -x HOST [READS... | -1 A -2 B] [flags]",
		Description: `Copies the reads that do not match, in order. A pair stays or goes as one. On stdout,
mates alternate, and BAM stays BAM.

   dawgma index --filter-only -o HOST human.fa.gz
   dawgma filter -x HOST -1 r1.fq.gz -2 r2.fq.gz -o 'clean#.fq.gz'
   dawgma filter -x HOST -1 r1.fq.gz -2 r2.fq.gz | dawgma classify -x DB`,
		Flags: slices.Concat([]cli.Flag{
			&cli.StringFlag{Name: "index", Aliases: []string{"x"}, Usage: "match against the database `HOST` (required)", TakesFile: true},
			&cli.BoolFlag{Name: "matching", Usage: "keep the reads that match instead", DisableDefaultText: true},
			pathFlag("summary", "", "write the counts as JSON to `FILE`"),
		}, inputFlags()),
		Action: s.filter,
	})
}

// A filterSummary is the JSON of filter's --summary. A pair counts as one read.
type filterSummary struct {
	Version  string   `json:"version"`
	Inputs   []string `json:"inputs"`
	Checksum string   `json:"index_checksum"`
	Matching bool     `json:"matching"`
	Counts   struct {
		Reads     int `json:"reads"`
		Bases     int `json:"bases"`
		Kept      int `json:"kept"`
		KeptBases int `json:"kept_bases"`
		Removed   int `json:"removed"`
	} `json:"counts"`
}

func (s *session) filter(c *cli.Context) error {
	dir := c.String("index")
	if dir == "" || len(s.outputPaths) > 1 {
		return misuse("filter needs -x HOST, and takes one -o")
	}
	reads, err := s.readsOf(c)
	if err != nil {
		return err
	}
	r, err := s.newRun(c, reads, filesIn(dir))
	if err != nil {
		return err
	}
	summaryFile, err := r.create(filterKind, r.names("summary")...)
	if err != nil {
		return err
	}
	output, err := r.createFiltered(reads, cmp.Or(c.String("output"), "-"))
	if err != nil {
		return err
	}
	r.began = time.Now()
	options := pipelines.FilterOptions{Matching: c.Bool("matching"), Threads: s.threads, Progress: s.showReads("filtering", r.out)}
	result, err := pipelines.Filter(c.Context, dir, reads, output, options)
	if err != nil {
		return err
	}
	summary := filterSummary{Version: Version(), Checksum: result.Checksum, Matching: options.Matching}
	inputs, _ := reads.Files() // newRun has checked them.
	summary.Inputs = infile.WithoutFolders(inputs)
	counts := &summary.Counts
	counts.Reads, counts.Bases = result.Reads, result.Bases
	counts.Kept, counts.KeptBases = result.Kept.Reads, result.Kept.Bases
	counts.Removed = counts.Reads - counts.Kept
	encoder := json.NewEncoder(summaryFile)
	encoder.SetIndent("", "  ")
	if err := encoder.Encode(summary); err != nil {
		return err
	}
	percent := 100 * float64(counts.Removed) / float64(max(counts.Reads, 1))
	return r.finish(result.Totals, fmt.Sprintf("; %d removed (%.2f%%) and %d kept", counts.Removed, percent, counts.Kept))
}

// createFiltered creates the output of filter. It has the format that its name asks for or, if the name asks for none,
// the format of the reads. A name such as clean.gz gets text even from BAM, since BAM has its own compression.
func (r *run) createFiltered(reads *pipelines.Reads, name string) (pipelines.Output, error) {
	output, err := r.createReads(reads, pipelines.UnclassifiedReads, name)
	if err != nil || seqio.KindOf(name) != seqio.Other || seqio.IsCompressedName(name) {
		return output, err
	}
	same, err := reads.SameFormat(r.ctx, output.To)
	output.BAM = same.BAM
	return output, err
}

// filterNames are the flags of the outputs that hold reads. Each is a pipelines.Content.
var filterNames = []string{"classified-out", "unclassified-out", "taxon-out", "other-out"}

func filterFlags() []cli.Flag {
	const category = "Read extraction (to .fq, .fa, .bam or -; for pairs, # in a name becomes _1 and _2)"
	return []cli.Flag{
		pathFlag("classified-out", category, "copy the classified reads to `FILE`"),
		pathFlag("unclassified-out", category, "copy the unclassified reads to `FILE`"),
		&cli.StringSliceFlag{Name: "taxon", Category: category, Usage: "select the `TAXON` with this taxid or name and its descendants, a genome, or LABEL=VALUE; repeatable"},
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
	output, err := reads.NamedOutput(r.ctx, content, name, func(name string) (io.Writer, error) {
		w, err := r.create(readsKind, name)
		return seqio.NamedWriter{Writer: w, Kind: seqio.KindOf(r.prefix + name)}, err
	})
	output.BAM = output.BAM || seqio.KindOf(r.prefix+name) == seqio.BAM
	return output, err
}
