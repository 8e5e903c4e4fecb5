package cli

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/dawgma/dawgma/internal/fileio/seqio"
)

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
	if isCompressed {
		name = strings.TrimSuffix(name, filepath.Ext(name))
	}
	extension := strings.ToLower(filepath.Ext(name))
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
