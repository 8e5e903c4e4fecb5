package references

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/dawgma/dawgma/internal/fileio/infile"
	"github.com/dawgma/dawgma/internal/fileio/table"
	"github.com/dawgma/dawgma/internal/index"
	"github.com/dawgma/dawgma/internal/store/mem"
	"github.com/dawgma/dawgma/refindex/internal/budget"
	"github.com/dawgma/dawgma/refindex/internal/references/internal/archives"
	"github.com/dawgma/dawgma/refindex/internal/references/lineages"
)

const (
	// mostMapTitleLines is how many lines may come before a map's first row.
	mostMapTitleLines = 3
	maxMapLine        = 1 << 20
	// bytesPerRow estimates the memory of a kept row's mapping and keys, which comes on top of its line.
	bytesPerRow = 250
	// mostMapBytes is the most memory that is spent on keeping all rows. Beyond it, the references are read one more
	// time to learn which rows are needed. GTDB's tables fit, and NCBI's maps, of 10^8 rows and more, do not.
	mostMapBytes = 512 << 20
)

var errNeedsTaxonomy = errors.New("--seqid2taxid needs --taxonomy, the folder with nodes.dmp and names.dmp, unless it holds lineages; " +
	"for numbered clusters or bins, give the table a header that names its columns in order, such as genome,cluster or contig,bin or bin,contig; " +
	"MetaBAT's table, whose bin 0 is no genome, needs the header " + metaBATHeader)

// A place is a line of a file.
type place struct {
	path string
	line int
}

func (p place) String() string { return fmt.Sprintf("%s: line %d", p.path, p.line) }

// A mapping is the taxon that a map gives an id.
type mapping struct {
	place
	taxid    uint32
	lineage  string
	organism string
	bin      string // It names the genome that a record is a part of.
	isWhole  bool   // The id is a whole header, with spaces.
}

// A seqMap gives taxids or lineages, bins and labels to the ids of sequences and genomes.
type seqMap struct {
	lineages bool // It holds lineages, not taxids.
	ranker   lineages.Ranker
	byID     map[string]*mapping
	// byAccession has the rows by the other spellings of their ids, which rowKeys lists. If rows share a spelling, the
	// first counts.
	byAccession map[string]*mapping
	labels      map[string]index.Labels // Its keys are ids in any of their spellings.
	// hasTaxa says that some table gives more than labels, so that it must cover every record.
	hasTaxa, hasBins bool
	// titles has the faults of the lines that were passed over as titles, in case
	// one was meant as a row.
	titles map[string]error
	// warnings has the doubts about the tables that have been read.
	warnings []string

	// wanted has the keys whose rows are kept. While it is nil, all are.
	wanted map[string]bool
	// grew, if set, is called with bytes after each row, for as long as wanted is nil. bytes estimates the memory of
	// the rows so far.
	grew  func(bytes int) error
	bytes int
}

func newSeqMap(lineages bool) *seqMap {
	return &seqMap{lineages: lineages, byID: map[string]*mapping{}, byAccession: map[string]*mapping{}, labels: map[string]index.Labels{}, titles: map[string]error{}}
}

// find returns the mapping of the first key that has one, or nil. m may be nil.
func (m *seqMap) find(keys ...string) *mapping {
	if m == nil {
		return nil
	}
	for _, key := range keys {
		if found := cmp.Or(m.byID[key], m.byAccession[key]); found != nil {
			return found
		}
	}
	return nil
}

// describes reports whether the maps give taxa or bins, and not only labels. m may be nil.
func (m *seqMap) describes() bool { return m != nil && m.hasTaxa }

func (m *seqMap) binsRecords() bool { return m != nil && m.hasBins }

// rowsByBin returns the first row of each bin. m may be nil.
func (m *seqMap) rowsByBin() map[string]*mapping {
	rows := map[string]*mapping{}
	if !m.binsRecords() {
		return rows
	}
	for _, row := range m.byID {
		if first := rows[row.bin]; row.bin != "" && (first == nil || row.line < first.line) {
			rows[row.bin] = row
		}
	}
	return rows
}

// labelsOf returns the labels of the genome whose first record is r. m may be nil.
func (m *seqMap) labelsOf(src source, r record) (labels index.Labels) {
	if m == nil || len(m.labels) == 0 {
		return nil
	}
	for _, key := range slices.Concat(recordKeys(r), src.keys()) {
		labels = withLabels(labels, m.labels[key]...)
	}
	return labels
}

// namesWhole reports whether a map lists a record by its whole header, spaces included, as GISAID's tables do. m may be
// nil.
func (m *seqMap) namesWhole(r record) bool {
	if m == nil || len(r.description) == 0 {
		return false
	}
	found := m.byID[recordKeys(r)[0]]
	return found != nil && found.isWhole
}

// readMaps joins all the maps into one.
func (s *Set) readMaps() error {
	if len(s.options.Maps) == 0 {
		return nil
	}
	s.seqMap = newSeqMap(s.dump == nil)
	s.seqMap.grew = s.thinMap()
	for _, path := range s.options.Maps {
		path, err := s.tableIn(path)
		if err != nil {
			return err
		}
		err = s.reader.ReadText(path, func(text *infile.File) error {
			return inFile(text.Name(), s.seqMap.read(text, text.Name()))
		})
		if err != nil {
			return err
		}
	}
	for _, warning := range s.seqMap.warnings {
		s.Warn(warning)
	}
	return nil
}

// tableIn returns the path of the table in a QIIME 2 artifact, or else path.
func (s *Set) tableIn(path string) (string, error) {
	if !archives.IsZip(path) {
		return path, nil
	}
	files, err := s.filesIn(path)
	if err != nil {
		return "", err
	}
	i := slices.IndexFunc(files, func(file string) bool { return filepath.Base(file) == "taxonomy.tsv" })
	if i < 0 {
		return "", fmt.Errorf("%s is a zip archive, but not a QIIME 2 artifact with a taxonomy.tsv", path)
	}
	return files[i], nil
}

// inFile names the file in err, unless err is nil or names it already.
func inFile(path string, err error) error {
	if _, named := errors.AsType[*fs.PathError](err); err != nil && !named {
		return fmt.Errorf("%s: %w", path, err)
	}
	return err
}

// thinMap returns the function for seqMap.grew, which keeps the maps within the memory limit however large their files
// are. Once the rows take too much, it reads the references to learn their keys, and from then on only the rows with
// those keys are kept. References from a pipe cannot be read twice, so all rows are then kept for as long as they fit.
func (s *Set) thinMap() func(bytes int) error {
	canReread := sync.OnceValue(func() bool {
		return !slices.ContainsFunc(s.sources, func(src source) bool { return !s.isPlaced(src) && !src.CanReread() })
	})
	return func(bytes int) (err error) {
		switch m := s.seqMap; {
		case bytes <= min(s.options.MaxMemory/8, mostMapBytes):
		case canReread():
			m.wanted, err = s.keysToMap()
			m.dropUnwanted()
		case bytes > max(s.options.MaxMemory/2, budget.Slack):
			err = fmt.Errorf("%w: all rows of the map must be kept, since references come from a pipe: give them as files, or a larger --max-memory", mem.ErrLimit)
		}
		return err
	}
}

// dropUnwanted drops the rows that have no wanted key. It copies the others to new Go maps, since deleting from a map
// frees no memory.
func (m *seqMap) dropUnwanted() {
	byID, byAccession, kept := map[string]*mapping{}, map[string]*mapping{}, map[*mapping]bool{}
	for key, row := range m.byAccession {
		if m.wanted[key] {
			byAccession[key] = row
			kept[row] = true
		}
	}
	for id, row := range m.byID {
		if m.wanted[id] || kept[row] {
			byID[id] = row
		}
	}
	m.byID, m.byAccession = byID, byAccession
	maps.DeleteFunc(m.labels, func(key string, _ index.Labels) bool { return !m.wanted[key] })
}

// keysToMap returns the keys that Load will look up.
func (s *Set) keysToMap() (map[string]bool, error) {
	wanted := map[string]bool{}
	for _, src := range s.sources {
		if addKeys(wanted, src.keys()...); s.isPlaced(src) && !s.isPerRecord(src) || !src.CanReread() {
			continue
		}
		err := s.eachRecordOf(src, &omissions{}, func(r record) error {
			addKeys(wanted, recordKeys(r)...)
			if src.Name, _ = s.groupOf(r); src.Name != "" {
				src.fileName = src.Name
				addKeys(wanted, src.keys()...)
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	return wanted, nil
}

// read adds the wanted rows of one map.
func (m *seqMap) read(r io.Reader, path string) error {
	layout := mapLayout{lineages: m.lineages}
	if strings.EqualFold(filepath.Ext(withoutCompression(path)), ".stb") { // It is dRep's table from scaffold to bin.
		layout.takeHeader("scaffold\tbin")
		layout.isAssumed = true
	}
	lines := bufio.NewScanner(r)
	lines.Buffer(nil, maxMapLine)
	var firstTitle error
	rows, titles, number := 0, 0, 1
	hasBinZero, marksUnbinned := false, false
	// After a read error, Scan may still give a line that the error cut short. That line is not parsed.
	for ; lines.Scan() && lines.Err() == nil; number++ {
		line := lines.Text()
		trimmed := strings.TrimSpace(line)
		mayBeHeader := rows == 0 && (layout.header == nil || layout.isAssumed && isHeaderOfBins(line)) ||
			strings.HasPrefix(trimmed, "accession") || strings.HasPrefix(trimmed, "Feature ID")
		isComment := strings.HasPrefix(trimmed, "#")
		if mayBeHeader && (!isComment || strings.Contains(line, "\t")) && layout.takeHeader(line) {
			continue
		}
		if isComment || strings.Trim(trimmed, ",;") == "" {
			continue
		}
		if rows == 0 && layout.header == nil && summaryRow.MatchString(line) {
			layout.takeHeader(summaryHeader)
		}
		if layout.header == nil {
			line = withoutPrelimNotes(line)
		}
		row, ok := layout.row(line)
		fault := m.check(row, ok, trimmed, rows > 0 || layout.header != nil)
		fault = layout.withHeaderAdvice(fault, row)
		if fault != nil && !errors.Is(fault, errNeedsTaxonomy) && (rows == 0 && titles < mostMapTitleLines || strings.HasPrefix(trimmed, "accession")) {
			titles++
			m.titles[row.id] = fmt.Errorf("%s: %w", place{path, number}, fault)
			firstTitle = cmp.Or(firstTitle, fmt.Errorf("line %d: %w", number, fault))
			continue
		}
		if fault == nil {
			fault = layout.withHeaderAdvice(m.add(row, place{path, number}), row)
		}
		if fault != nil {
			return fmt.Errorf("line %d: %w", number, fault)
		}
		rows++
		hasBinZero, marksUnbinned = hasBinZero || row.bin == "0", marksUnbinned || row.bin != "" && isNoBin(row.bin)
		if m.wanted == nil && m.grew != nil {
			m.bytes += len(line) + bytesPerRow
			if err := m.grew(m.bytes); err != nil {
				return err
			}
		}
	}
	switch {
	case errors.Is(lines.Err(), bufio.ErrTooLong):
		return fmt.Errorf("line %d is too long for %s", number, m.rowKind())
	case lines.Err() != nil:
		return lines.Err()
	case rows == 0 && firstTitle != nil:
		return fmt.Errorf("no line holds %s; %w", m.rowKind(), firstTitle)
	case rows == 0:
		return fmt.Errorf("no line holds %s", m.rowKind())
	}
	// CONCOCT and SemiBin number their bins from 0, so only MetaBAT's own header shows that 0 means no bin.
	if hasBinZero && !marksUnbinned && !layout.header.hasHeadings(concoctHeader) {
		m.warnings = append(m.warnings, path+": its bin 0 is taken for a genome: if that holds the contigs which MetaBAT left unbinned, "+
			"give the table MetaBAT's header, "+metaBATHeader)
	}
	return nil
}

func (m *seqMap) rowKind() string {
	if m.lineages {
		return "a sequence id and a lineage"
	}
	return "a sequence id and a taxid"
}

// check returns what is wrong with a row, or nil. hasBegun says that a header or another row came before it. Until
// then, a line with one plain name for its lineage may be a title, so it is accepted only if it has a tab.
func (m *seqMap) check(row mapRow, isRow bool, line string, hasBegun bool) error {
	looksLikeLineage := strings.Contains(row.value, ";") || strings.Contains(row.value, "__")
	if !isRow {
		return fmt.Errorf("expected %s, found %.60q", m.rowKind(), line)
	}
	_, err := table.ParseUint32(row.value)
	switch {
	case row.value == "" && hasBegun:
		return nil
	case m.lineages && err == nil:
		return errNeedsTaxonomy
	case m.lineages && !looksLikeLineage && !hasBegun && !strings.Contains(line, "\t"):
		return fmt.Errorf("expected %s, found %.60q", m.rowKind(), line)
	case m.lineages, err == nil, isMissingTaxID(row.value):
		return nil
	case looksLikeLineage:
		return fmt.Errorf("%.60q is a lineage, not a taxid: a table of lineages goes without --taxonomy", row.value)
	}
	return fmt.Errorf("the taxid %w", err)
}

func isMissingTaxID(value string) bool {
	return value == "" || value == "0" || strings.EqualFold(value, "na")
}

const unbinned = "unbinned"

// isNoBin reports whether the name of a bin is a binner's mark for the contigs that it put in none. The mark may also be
// the name of the file that has those contigs, such as bin.unbinned.fa.
func isNoBin(bin string) bool {
	return slices.Contains([]string{"-1", unbinned, "nobin"}, strings.ToLower(fileKey(bin))) || isBinnersLeftover(fileKey(bin))
}

// add keeps a row under those of its keys that are wanted.
func (m *seqMap) add(row mapRow, at place) error {
	given := mapping{place: at, organism: row.organism, bin: row.bin}
	if m.lineages {
		m.ranker.Observe(row.value)
		// In a table without a header, a single plain name is taken for a bin. It also serves as the lineage, which
		// matters if each record is a genome.
		if given.lineage = row.value; !strings.Contains(row.value, ";") && !lineageStart.MatchString(row.value) && row.mayBeBin && row.value != "NA" {
			given.bin = row.value
		}
	} else if !isMissingTaxID(row.value) {
		var err error
		given.taxid, err = table.ParseUint32(row.value)
		if err != nil {
			return fmt.Errorf("the taxid %w", err)
		}
	}
	if given.bin != "" && isNoBin(given.bin) {
		m.hasBins, m.hasTaxa = true, true
		return nil
	} else if given.bin != "" {
		if given.bin, m.hasBins = fileKey(given.bin), true; m.lineages && (row.mayBeBin || given.lineage == "") {
			given.lineage = given.bin
		}
	}
	m.hasTaxa = m.hasTaxa || !row.isOfLabels
	id, others := rowKeys(row)
	isWanted := func(key string) bool { return key != "" && (m.wanted == nil || m.wanted[key]) }
	if !isWanted(id) && !slices.ContainsFunc(others[:], isWanted) {
		return nil
	}
	for _, key := range append(others[:], id) {
		if row.labels != nil && isWanted(key) {
			m.labels[key] = withLabels(m.labels[key], row.labels...)
		}
	}
	if given.taxid == 0 && given.lineage == "" && given.bin == "" {
		return nil
	}
	if earlier := m.byID[id]; earlier != nil {
		return conflict(id, earlier, &given)
	}
	kept := given
	kept.isWhole = strings.Contains(id, " ") && row.id[0] != '>' && others[0] == ""
	m.byID[id] = &kept
	for _, key := range others {
		if key != id && isWanted(key) && m.byAccession[key] == nil {
			m.byAccession[key] = &kept
		}
	}
	return nil
}

// rowKeys returns the id of a row, and the other spellings by which it may be looked up. Those are, in order: its
// accession with the version and without, its alias, its first word if it has spaces, and the genome's name if it is a
// file's. Any of them may be "".
func rowKeys(row mapRow) (id string, others [5]string) {
	// Maps made with grep keep the header's '>' and description.
	id = strings.TrimPrefix(row.id, ">")
	word, _, hasSpaces := strings.Cut(id, " ")
	// GTDB marks the source of an assembly before its accession.
	others[0], others[1] = accessionIn(strings.TrimPrefix(strings.TrimPrefix(word, "RS_"), "GB_"))
	if others[2] = row.alias; hasSpaces {
		id, others[3] = strings.Join(strings.Fields(id), " "), word+firstWordMark
	}
	if hasSpaces && row.id[0] == '>' {
		others[3] = word
	}
	if others[0] == "" {
		others[4] = fileKey(id)
	}
	return id, others
}

// fileKey returns the name of the genome in a file if text is the name of a FASTA file, and otherwise text itself.
func fileKey(text string) string {
	if isFastaName(text) {
		return nameFromPath(text)
	}
	return text
}

// conflict returns an error if two rows for one id disagree.
func conflict(id string, earlier, later *mapping) error {
	switch {
	case earlier.taxid != later.taxid:
		return fmt.Errorf("%q has taxid %d here and %d earlier (%s)", id, later.taxid, earlier.taxid, earlier.place)
	case earlier.bin != later.bin && earlier.bin != "" && later.bin != "":
		return fmt.Errorf("%q is put in the bin %q here, and in %q earlier (%s)", id, later.bin, earlier.bin, earlier.place)
	case earlier.bin != later.bin && earlier.lineage == later.lineage:
		return fmt.Errorf("%q has another bin here than earlier (%s)", id, earlier.place)
	case earlier.lineage != later.lineage:
		return fmt.Errorf("%q has another lineage here than earlier (%s)", id, earlier.place)
	}
	return nil
}
