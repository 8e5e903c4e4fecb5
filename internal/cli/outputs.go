package cli

import (
	"cmp"
	"fmt"
	"io"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/dawgma/dawgma/internal/fileio/outfile"
	"github.com/dawgma/dawgma/internal/fileio/seqio"
	"github.com/dawgma/dawgma/reporting"
)

// A pathList holds the distinct values of an output flag, in order. Its String is the first, so that is what
// cli.Context.String returns for -o.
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

// outputs is a set of files that are written under temporary names. They all get their real names at commit, or none
// does.
type outputs struct {
	set     *outfile.Set
	guard   *outfile.Guard
	session *session
	paths   []string
}

// newOutputs returns a set of outputs that may not overwrite inputs.
func (s *session) newOutputs(inputs ...[]string) *outputs {
	return s.outputsUnder(outfile.NewGuard(slices.Concat(inputs...), s.force))
}

func (s *session) outputsUnder(guard *outfile.Guard) *outputs {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	o := &outputs{set: guard.NewSet(), guard: guard, session: s}
	o.set.MayLosePipes = s.wasStopped
	s.unfinished = append(s.unfinished, o)
	if s.ended {
		o.set.Abort()
	}
	return o
}

// create returns one writer that copies to all the paths. If a path both holds a file that may not be replaced and has
// the extension of another format, it reports the former, which is the likelier mistake.
func (o *outputs) create(kind outputKind, paths ...string) (io.Writer, error) {
	var copies []io.Writer
	for _, path := range paths {
		o.paths = append(o.paths, path)
		w, err := o.set.Create(path, kind.Kind)
		if err := cmp.Or(err, kind.format.check(path)); err != nil {
			return nil, err
		}
		copies = append(copies, w)
	}
	return io.MultiWriter(copies...), nil
}

// check returns the error that create would give, and creates nothing.
func (o *outputs) check(kind outputKind, path string) error {
	return cmp.Or(o.guard.Check(path, kind.Kind), kind.format.check(path))
}

// createMain returns the writer to each -o, or else to stdout.
func (o *outputs) createMain(kind outputKind) (io.Writer, error) {
	if len(o.session.outputPaths) == 0 {
		return o.create(kind, "-")
	}
	return o.create(kind, o.session.outputPaths...)
}

// commit gives the files their names.
func (o *outputs) commit() error {
	if err := o.set.Commit(); err != nil {
		return err
	}
	o.discard()
	return nil
}

// discard removes the files that have not been committed, and makes the session forget the set.
func (o *outputs) discard() {
	o.set.Abort()
	s := o.session
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.unfinished = slices.DeleteFunc(s.unfinished, func(other *outputs) bool { return other == o })
}

// An outputKind says which existing files an output may replace, and which extensions its name may have. An earlier
// output of the same kind is recognised by how it starts.
type outputKind struct {
	outfile.Kind
	format fileFormat
}

func newKind(name string, format fileFormat, starts ...string) outputKind {
	return outputKind{outfile.Kind{Name: name, Start: strings.Join(starts, "|"), IsRaw: format.isRaw}, format}
}

// columns returns a regular expression for a header line, to which a later release may have added columns.
func columns(header string) string {
	return regexp.QuoteMeta(strings.TrimSuffix(header, "\n")) + `[\t\n]`
}

// indexMagic starts an index file and a part, and their versions follow it.
const indexMagic = `.DAWGMA\n`

// These are all the kinds of output. The formats of one command's rows count as one kind, so that each may replace the
// others.
var (
	callsKind     = newKind("calls", textFormat, columns(reporting.CallsHeader), `[CU]\t[^\t\n]*\t\d+\t[\d|]+\t\d*[:|]`, `0( \d+)*(\n1[ \n]|\n?$)`)
	profileKind   = newKind("a profile", textFormat, columns(reporting.ProfileHeader))
	msKind        = newKind("matching statistics", textFormat, columns(reporting.MSHeader), columns(reporting.MSSummaryHeader), columns(reporting.BedGraphHeader), `(>.*\n+)+(\d+ |$)`)
	memsKind      = newKind("maximal exact matches", textFormat, columns(reporting.MEMsHeader))
	screenKind    = newKind("the genomes that hold queries", textFormat, columns(reporting.ScreenHeader))
	groupsKind    = newKind("the groups of genomes", textFormat)
	countsKind    = newKind("counts of patterns", textFormat, columns(countsHeader))
	placesKind    = newKind("occurrences of patterns", textFormat, columns(reporting.OccurrencesHeader))
	wordsKind     = newKind("absent words", textFormat, `([ACGT]{1,59}\n)+[ACGT]*$`) // Wrapped sequence has longer lines.
	readsKind     = newKind("reads", readsFormat)
	genomesKind   = newKind("genomes", fastaFormat)
	pageKind      = newKind("a page", htmlFormat, `<!DOCTYPE html>\n(.*\n)*<title>.*dawgma report</title>`)
	filterKind    = newKind("a summary of filter", jsonFormat, `\{\s+"version": (?s:.*)"index_checksum": `)
	taxaKind      = newKind("a table of taxa by sample", textFormat, taxaStart, biomStart)
	biomKind      = newKind("a table of taxa by sample", biomFormat, taxaStart, biomStart)
	indexKind     = newKind("an index file", indexFormat, indexMagic+`(?s:.)\x00`)
	partKind      = newKind("a database's part", indexFormat, indexMagic+`(?s:.)\x01`)
	setKind       = newKind("a set of shards", jsonFormat, `\{"format":"dawgma shard set"`)
	partialKind   = newKind("a partial result", partialFormat, `dawgma partial result\n`)
	planKind      = newKind("a list of shards", textFormat, columns("shard"+planColumns))
	listingKind   = newKind("a list of samples or references", jsonFormat, `\{"(samples|sheet|references)":`)
	inspectedKind = newKind("the description of an index", textFormat, `index\t.*\nverified\t`, columns(genomesHeader))

	// tableKinds has the outputs that sum up a sample, by their flags.
	tableKinds = map[string]outputKind{
		"report":    newKind("a Kraken report", textFormat, ` *[\d.]+(\t\d+){2,4}\t[UR]\t[01]\t(unclassified|root)\n`),
		"abundance": newKind("abundances", textFormat, columns("level\tname\ttaxid\treads\tread_share")),
		"cami":      newKind("a CAMI profile", textFormat, `@SampleID:.*\n@Version:0\.10\.0\n@Ranks:`),
		"mpa":       newKind("a MetaPhlAn profile", textFormat, `#mpa_dawgma\n`),
		"krona":     newKind("text for Krona", textFormat, `\d+\tunclassified\n`),
		"presence":  newKind("a table of presence", textFormat, columns("level\tname\ttaxid\tpresent")),
		"summary":   newKind("a summary of classify", jsonFormat, `\{\s+"version": .*\s+"sample": .*\s+"inputs": `),
	}

	// taxdumpKinds has the files of inspect --taxdump that are not empty. dawgma fills the unused fields of every line
	// with the same values, which tells its taxdump from NCBI's and from the user's own.
	taxdumpKinds = map[string]outputKind{
		"nodes.dmp": newKind("a taxonomy", textFormat, `(.*\t\|\t\t\|\t0\t\|\t0\t\|\t1(\t\|\t0){5}\t\|\t\t\|\n)+.*$`),
		"names.dmp": newKind("a taxonomy", textFormat, `(.*\t\|\t\t\|\tscientific name\t\|\n)+.*$`),
	}
)

const (
	taxaStart = `taxid\tname\trank\t.*(\n0\tunclassified\t|$)`
	biomStart = `\{"id":null,[^\[]*"generated_by":"dawgma"`
)

// A fileFormat says which extensions suit an output. holds describes it in the error for any other.
type fileFormat struct {
	holds      string
	extensions []string
	sequences  []seqio.Kind
	isRaw      bool // It is written as it is, and an extension such as .gz cannot compress it.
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

// check refuses a name that promises another format.
func (f fileFormat) check(name string) error {
	if f.fits(name) {
		return nil
	}
	advice := "; to compress text, add .gz, .bgz, .zst, .xz, .bz2 or .lz4"
	if f.isRaw {
		advice = ""
	}
	return fmt.Errorf("%s: the name says a format that cannot be written here: this output is %s%s", name, f.holds, advice)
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
