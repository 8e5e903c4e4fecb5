package cli

import (
	"cmp"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/dawgma/dawgma/internal/fileio/outfile"
	"github.com/dawgma/dawgma/internal/fileio/seqio"
	"github.com/urfave/cli/v2"
)

// A pathList is the distinct values of an output flag. As the value of -o it
// reads as its first path, and creating that one creates them all.
type pathList []string

func (l *pathList) Set(path string) error {
	l.add(path)
	return nil
}

func (l *pathList) add(paths ...string) {
	for _, path := range paths {
		if path != "" && !slices.Contains(*l, path) {
			*l = append(*l, path)
		}
	}
}

func (l *pathList) String() string { return cmp.Or(*l...) }

// outputs are files that get their names together, or not at all.
type outputs struct {
	*outfile.Set
	session *session
	paths   []string
}

// newOutputs returns a set of outputs that may not overwrite inputs.
func (s *session) newOutputs(inputs ...[]string) *outputs {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	set := &outputs{Set: outfile.NewSet(slices.Concat(inputs...)), session: s}
	s.sets = append(s.sets, set)
	if s.ended {
		set.Abort()
	}
	return set
}

// create adds an output; "" is stdout. It may replace a file of sequences only if
// it is one too: as the -o of a command that prints them, or as a file that
// dawgma itself gave such a name. A name that the user chose proves nothing.
func (o *outputs) create(path string) (io.Writer, error) {
	isSequences := o.session.printsSequences
	if !slices.Contains(o.session.outputPaths, path) {
		isSequences = seqio.KindOf(path) != seqio.Other
	}
	if isSequences {
		return o.createAs(fastaFormat, path)
	}
	return o.createAs(textFormat, path)
}

// CreateRaw is create without compression, for an output that is not sequences.
func (o *outputs) CreateRaw(path string) (io.Writer, error) {
	return o.createAs(indexFormat, path)
}

// createAs makes path and its copies, unless a name says another format.
func (o *outputs) createAs(format fileFormat, path string) (io.Writer, error) {
	create := o.Create
	switch {
	case format.isRaw:
		create = o.Set.CreateRaw
	case format.sequences != nil:
		create = o.CreateSequences
	}
	paths := o.copiesOf(path)
	w, err := o.createAll(paths, create)
	return w, cmp.Or(err, format.check(paths...))
}

// copiesOf returns every path of -o for one of them, and otherwise path alone.
func (o *outputs) copiesOf(path string) []string {
	if slices.Contains(o.session.outputPaths, path) {
		return o.session.outputPaths
	}
	return []string{cmp.Or(path, "-")}
}

// createAll returns one writer to all the paths, each made by create.
func (o *outputs) createAll(paths []string, create func(string) (io.Writer, error)) (io.Writer, error) {
	var copies []io.Writer
	for _, path := range paths {
		o.paths = append(o.paths, path)
		w, err := create(path)
		if err != nil {
			return nil, err
		}
		copies = append(copies, w)
	}
	return io.MultiWriter(copies...), nil
}

// A fileFormat is what an output holds, as far as a name can promise it.
type fileFormat struct {
	holds      string
	extensions []string
	sequences  []seqio.Kind
	isRaw      bool // Its name does not choose a compression.
}

var (
	textFormat    = fileFormat{holds: "text, as in .tsv or .txt", extensions: []string{".tsv"}}
	jsonFormat    = fileFormat{holds: "JSON, as in .json", extensions: []string{".json"}}
	biomFormat    = fileFormat{holds: "BIOM, as in .biom", extensions: []string{".biom", ".json"}}
	htmlFormat    = fileFormat{holds: "a page, as in .html", extensions: []string{".html", ".htm"}}
	fastaFormat   = fileFormat{holds: "FASTA, as in .fa", sequences: []seqio.Kind{seqio.FASTA}}
	readsFormat   = fileFormat{holds: "reads, as in .bam, .fq or .fa", sequences: []seqio.Kind{seqio.FASTA, seqio.FASTQ, seqio.BAM}}
	indexFormat   = fileFormat{holds: "an uncompressed index, as in .dawg", isRaw: true}
	partialFormat = fileFormat{holds: "a partial result in zstd, as in .scores or .scores.zst", extensions: []string{".zst", ".zstd"}, isRaw: true}
)

// formatExtensions promise a format other than FASTA, FASTQ or BAM. Any other extension promises none.
var formatExtensions = strings.Fields(`.tsv .json .biom .html .htm
	.sam .cram .sra .pod5 .fast5 .2bit .gb .gbk .gff .vcf .bcf .paf .bw .bigwig .bb .bigbed
	.csv .xls .xlsx .ods .parquet .feather .h5 .hdf5 .rds .xml .yaml .yml .pdf .png .jpg .svg .docx
	.zip .7z .rar .tar .tgz .gzip .bzip2 .bz .lz .lzma .lzo .br .sz .snappy`)

// check refuses a name that promises another format. It should follow the creation of the
// files, since an output that would replace an input is the likelier mistake.
func (f fileFormat) check(names ...string) error {
	for _, name := range names {
		if f.fits(name) {
			continue
		}
		advice := "; to compress text, add .gz, .bgz, .zst, .xz, .bz2 or .lz4"
		if f.isRaw {
			advice = ""
		}
		return fmt.Errorf("%s: the name says a format that cannot be written here: this output is %s%s", name, f.holds, advice)
	}
	return nil
}

func (f fileFormat) fits(name string) bool {
	kind, isCompressed := seqio.KindOf(name), seqio.IsCompressedName(name)
	if isCompressed && f.isRaw {
		return slices.Contains(f.extensions, strings.ToLower(filepath.Ext(name)))
	}
	extension := strings.ToLower(filepath.Ext(seqio.WithoutCompression(name)))
	switch {
	case isCompressed && kind == seqio.BAM:
		return false
	case kind != seqio.Other:
		return slices.Contains(f.sequences, kind)
	}
	return slices.Contains(f.extensions, extension) || !slices.Contains(formatExtensions, extension)
}

// checkOutputNames checks those of a query, whose -o has the given format.
func (s *session) checkOutputNames(c *cli.Context, output fileFormat) error {
	formats := map[string]fileFormat{"output": output, "summary": jsonFormat, "html": htmlFormat, "partial": partialFormat}
	for _, flag := range filterNames {
		formats[flag] = readsFormat
	}
	given := &run{session: s, flags: c}
	for _, flag := range slices.Concat(tableNames, filterNames, []string{"output", "html", "partial"}) {
		format, isListed := formats[flag]
		if !isListed {
			format = textFormat
		}
		for _, name := range given.names(flag) {
			if c.IsSet("samples") {
				name = "SAMPLE." + name
			}
			if err := format.check(name); err != nil {
				return err
			}
		}
	}
	return nil
}
