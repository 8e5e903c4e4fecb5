package seqio

// A run of a nanopore sequencer holds many samples, each with a barcode. A read's barcode is in a tag, or
// is the name of its file's folder.

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/dawgma/dawgma/internal/fileio/infile"
)

// NoBarcode is what sequencers call the reads that have none.
const NoBarcode = "unclassified"

// mostBarcodes is above the size of any kit, and bounds the memory of the samples that are open at once.
const mostBarcodes = 1024

var (
	barcodeFolder = regexp.MustCompile(`^barcode\d+$`)
	notInFileName = regexp.MustCompile(`[^\pL\pN._+-]+|^[.-]`)
)

// FileName returns a text in a form that is safe as the start of a file's name.
func FileName(text string) string {
	const mostBytes = 120
	text = notInFileName.ReplaceAllString(text, "_")
	return strings.ToValidUTF8(text[:min(len(text), mostBytes)], "")
}

// IsBarcodeFolder reports whether a sequencer has named a folder after a barcode.
func IsBarcodeFolder(path string) bool { return barcodeFolder.MatchString(filepath.Base(path)) }

// barcode returns the barcode that a read's tags name, or nil. It ignores a BC tag of only bases. Illumina puts the
// index read there as it was called, errors included, so that does not identify a sample.
func (r *Record) barcode() []byte {
	if code := r.tag("BC:Z:"); len(bytes.Trim(code, "ACGTN-+")) > 0 {
		return code
	}
	if group := r.tag("RG:Z:"); bytes.Contains(group, []byte("_barcode")) { // Dorado ends its read groups with their barcodes.
		return group[bytes.LastIndex(group, []byte("_barcode"))+1:]
	}
	return r.tag("barcode=")
}

// barcodes returns the barcode of each read or pair, with "" for one that has none. It returns nil if the batch shows
// no sign of barcodes. If the input has a Sample, that is the barcode of all its reads, whatever their tags say.
func (b *Batch) barcodes() []string {
	if b.input.Sample != "" {
		return slices.Repeat([]string{b.input.Sample}, len(b.Records)/b.Mates())
	}
	return b.ownBarcodes()
}

// folderBarcode returns the barcode that the folder of the batch's file is named after, or "".
func (b *Batch) folderBarcode() string {
	if dir := filepath.Dir(b.input.Name); IsBarcodeFolder(dir) {
		return filepath.Base(dir)
	}
	return ""
}

// ownBarcodes is like barcodes, but ignores the input's Sample. It goes by each read's tags, or else by the folder.
func (b *Batch) ownBarcodes() (codes []string) {
	folder := b.folderBarcode()
	if folder == "" && !b.hasAny(func(r *Record) bool { return r.barcode() != nil || r.tag("RG:Z:") != nil && !b.Paired }) {
		return nil
	}
	for i := 0; i < len(b.Records); i += b.Mates() {
		codes = append(codes, cmp.Or(string(b.Records[i].barcode()), folder))
	}
	return codes
}

// A BarcodesError says that reads which were taken for one sample have two barcodes.
type BarcodesError struct{ File, First, Second string }

func (e *BarcodesError) Error() string {
	return fmt.Sprintf("%s has reads of the barcode %.80q after those of %.80q, and each barcode is a sample of its own", e.File, e.Second, e.First)
}

// RequireOneBarcode makes Next return a *BarcodesError if the reads have more than one barcode.
func (r *Reader) RequireOneBarcode() { r.oneBarcode = true }

// checkBarcodes refuses a batch that would give its sample a second barcode. If the file lies in a folder that is named
// after a barcode, the tags are ignored.
func (r *Reader) checkBarcodes(b *Batch) error {
	sample, codes := b.input.Sample, []string{b.folderBarcode()}
	if codes[0] == "" {
		codes = b.ownBarcodes()
	}
	if r.oneBarcode {
		sample = ""
	}
	for _, code := range codes {
		if code == "" || code == NoBarcode {
			continue
		}
		if first := cmp.Or(r.barcodeOf[sample], code); code != first {
			return &BarcodesError{infile.DisplayName(b.input.Name), first, code}
		}
		r.barcodeOf[sample] = code
	}
	return nil
}

// HasBarcodes reports whether the first reads have barcodes, or are single reads with a read group, after which reads
// with barcodes may follow. It must be called before Next, and waits for the first record.
func (r *Reader) HasBarcodes() (bool, error) {
	err := r.peek()
	return len(r.ahead) > 0 && r.ahead[0].barcodes() != nil, err
}

// A share is the records that one barcode has in a batch, encoded by Batch.Store, with the Share of that batch.
type share struct {
	data  []byte
	share float64
}

// Split reads all the records, and feeds those of each barcode to a Reader of their own. For each new barcode it calls
// begin with that Reader, and with the number of barcodes seen so far. Another goroutine must then read the Reader or
// close it. Each such Reader ends with the same error as r. If writesBAM is set, each has the BAMHeader of r.
//
// The reads without a barcode go under the name NoBarcode. If the first batch has no barcode at all, they go under ""
// instead.
func (r *Reader) Split(writesBAM bool, begin func(barcode string, reads *Reader, barcodes int) error) (err error) {
	children := map[string]*Reader{}
	defer func() {
		for _, child := range children {
			child.feedErr = cmp.Or(err, io.EOF)
			close(child.feed)
		}
	}()
	if writesBAM {
		if _, err := r.BAMHeader(); err != nil {
			return err
		}
	}
	var b Batch
	for err = r.Next(&b); err == nil; err = r.Next(&b) {
		if b.input.Sample != "" {
			if err := r.checkBarcodes(&b); err != nil {
				return err
			}
		}
		names, shares := b.divide(children)
		barcodes := len(children)
		for _, name := range names {
			if children[name] == nil {
				barcodes++
			}
		}
		if barcodes > mostBarcodes {
			return fmt.Errorf("%s has more than the limit of %d barcodes", infile.DisplayName(b.input.Name), mostBarcodes)
		}
		for _, name := range names {
			child := children[name]
			if child == nil {
				child = &Reader{source: Source{FindPairs: true}, feed: make(chan share, 1), done: make(chan struct{}), written: r.written}
				children[name] = child
				if err := begin(name, child, barcodes); err != nil {
					return err
				}
			}
			select {
			case child.feed <- share{shares[name], b.Share}:
			case <-child.done:
			}
		}
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

// divide groups the records of the batch by barcode. It returns the barcodes in order of appearance, and the records of
// each as Store encodes them. known has the barcodes of earlier batches.
func (b *Batch) divide(known map[string]*Reader) (names []string, shares map[string][]byte) {
	codes, records := b.barcodes(), map[string][]Record{}
	untagged := ""
	if known[""] == nil && (len(known) > 0 || slices.ContainsFunc(codes, func(code string) bool { return code != "" })) {
		untagged = NoBarcode
	}
	if codes == nil {
		codes = []string{""}
	}
	size := len(b.Records) / len(codes)
	for i, code := range codes {
		if records[code] == nil && known[code] == nil {
			code = FileName(code)
		}
		if code = cmp.Or(code, untagged); records[code] == nil {
			names = append(names, code)
		}
		records[code] = append(records[code], b.Records[i*size:][:size]...)
	}
	shares = map[string][]byte{}
	for name, own := range records {
		shares[name] = (&Batch{Records: own, Paired: b.Paired}).Store(nil, 0, len(own), KeepAll)
	}
	return names, shares
}

// fillFromFeed is fill for the reader of one barcode.
func (r *Reader) fillFromFeed(b *Batch) error {
	select {
	case next, isOpen := <-r.feed:
		if !isOpen {
			return r.feedErr
		}
		b.Restore(next.data)
		b.Share = next.share
		return nil
	case <-r.done:
		return fs.ErrClosed
	}
}
