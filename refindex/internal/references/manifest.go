package references

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/dawgma/dawgma/internal/fileio/table"
	"github.com/dawgma/dawgma/internal/index"
	"github.com/dawgma/dawgma/refindex/internal/references/internal/archives"
	"github.com/dawgma/dawgma/refindex/internal/references/lineages"
)

// foundInColumn names the database or package that describes a row's file, so
// that a shard's manifest builds as its part of the whole would.
const foundInColumn = "found_in"

// minMatchColumn gives the shortest match of a pruned index, so that every shard
// of a plan is built with the one that was chosen for the whole collection.
const minMatchColumn = "min_match"

// divisionColumn says which records of a row's file make a genome. A shard needs it, since it may have too few of the
// file's records for their headers to tell.
const divisionColumn = "genome_per"

var manifestColumns = table.Columns{
	Required:     []string{"path"},
	Optional:     []string{"name", "taxid", "lineage", foundInColumn, minMatchColumn, divisionColumn},
	KeepHashRows: true,
}

// readManifest returns the references of a table, or of a plain list of paths.
func (s *Set) readManifest(path string) ([]source, error) {
	// A plain list is often made by ls or find, so its paths may also start from the working directory.
	var otherDirs []string
	columns := manifestColumns
	columns.IsListItem = func(first table.Row) bool {
		otherDirs = []string{"."}
		return exists(first.File("path", otherDirs...)) || isFastaName(first.Text("path"))
	}
	rows, err := table.Read(path, columns)
	if err != nil {
		return nil, err
	}
	s.manifests = append(s.manifests, path)
	rows, err = s.withoutComments(rows, otherDirs)
	if err != nil {
		return nil, err
	}
	if len(rows) == 0 {
		return nil, fmt.Errorf("%s: the manifest lists no references", path)
	}
	var sources []source
	headings, _ := rows[0].Others()
	others, _ := columnsOf(headings, false)
	if slices.ContainsFunc(rows, func(row table.Row) bool { return row.Has("lineage") }) || s.options.TaxonomyDir != "" {
		others.labels, others.ranks = slices.Concat(others.labels, others.ranks), nil
	}
	for _, row := range rows {
		if err := s.adoptMinMatch(row); err != nil {
			return nil, fmt.Errorf("%s: %w", row.Where(), err)
		}
		listed, err := s.sourcesInRow(row, row.File("path", otherDirs...))
		if err != nil {
			return nil, fmt.Errorf("%s: %w", row.Where(), err)
		}
		_, cells := row.Others()
		lineage := others.lineageIn(cells)
		if row.Has("lineage") {
			lineage = row.Text("lineage")
		}
		s.ranker.Observe(lineage)
		for _, src := range listed {
			src.LineageText, src.Labels, src.isExplicit = lineage, others.labelsIn(cells), otherDirs == nil
			sources = append(sources, src)
		}
	}
	return sources, nil
}

// adoptMinMatch notes a row's shortest match, which all rows that give one must share.
func (s *Set) adoptMinMatch(row table.Row) error {
	if !row.Has(minMatchColumn) {
		return nil
	}
	length, err := table.ParseUint32(row.Text(minMatchColumn))
	switch {
	case err != nil:
		return fmt.Errorf("the %s %w", minMatchColumn, err)
	case s.minMatchRow == "":
		s.minMatch = int(length)
		s.minMatchRow = row.Where()
	case s.minMatch != int(length):
		return fmt.Errorf("the %s is %d, but %s has %d: an index has only one", minMatchColumn, length, s.minMatchRow, s.minMatch)
	}
	return nil
}

// MinMatch returns the shortest match that the manifests ask for, and the first
// row that does. The row is "" if none does.
func (s *Set) MinMatch() (length int, row string) { return s.minMatch, s.minMatchRow }

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// withoutComments drops the rows that start with '#'. If such a row's path exists as it is written, the row could also
// be a genome whose name starts with '#'. It is then refused, unless SkipUnmapped is set.
func (s *Set) withoutComments(rows []table.Row, otherDirs []string) (kept []table.Row, err error) {
	for _, row := range rows {
		switch path := row.File("path", otherDirs...); {
		case !row.StartsWithHash():
			kept = append(kept, row)
		case exists(archives.OnDisk(path)) && !s.options.SkipUnmapped:
			return nil, fmt.Errorf("%s starts with '#' as a comment does, but names the genome in %s: put its first cell in double quotes to keep it; "+
				"a space after the '#', or --skip-unmapped, leaves it out", row.Where(), path)
		case exists(archives.OnDisk(path)) || isFastaName(path):
			s.leftOut.add(commentedRow, row.Where())
		}
	}
	return kept, nil
}

// sourcesInRow returns the source at a row's path or, if that is a collection, all the sources in it.
func (s *Set) sourcesInRow(row table.Row, path string) (sources []source, err error) {
	sources = []source{{Entry: Entry{Path: path, Name: cmp.Or(row.Text("name"), nameFromPath(path))}}}
	if isCollection(path) {
		sources, err = s.collectionSources(path)
		if err == nil && row.Text("name") != "" && len(sources) == 1 {
			sources[0].Name = row.Text("name")
		}
	} else if foundIn := row.File(foundInColumn); row.Has(foundInColumn) && isCollection(foundIn) {
		sources[0].FoundIn = foundIn
		if sources[0].collection, err = s.collectionAt(foundIn); err == nil && sources[0].isSplit() {
			sources[0].pieces = sources[0].collection.piecesIn(folderOf(path))
		}
	}
	if err != nil {
		return nil, err
	}
	var taxid uint32
	if row.Has("taxid") {
		taxid, err = table.ParseUint32(row.Text("taxid"))
		if err != nil {
			return nil, fmt.Errorf("the taxid %w", err)
		}
	}
	division := Division(strings.ToLower(row.Text(divisionColumn)))
	if !slices.Contains([]Division{"", PerFile, PerRecord, PerGroup}, division) {
		return nil, fmt.Errorf("the %s is %.40q, and not file, record or group", divisionColumn, division)
	}
	for i := range sources {
		sources[i].row, sources[i].TaxID, sources[i].Division = row.Where(), taxid, division
		sources[i].isNamed = row.Text("name") != "" && len(sources) == 1
	}
	return sources, nil
}

// parseLineages reads the lineages of all manifests, which are ranked together.
func (s *Set) parseLineages() (err error) {
	placer := newPlacer(s)
	for i := range s.sources {
		src := &s.sources[i]
		src.LineageText = s.ranker.Rank(src.LineageText)
		src.Lineage, err = lineages.Parse(src.LineageText)
		if err != nil {
			return fmt.Errorf("%s: %w", src.row, err)
		}
		if s.options.TaxonomyDir == "" {
			placer.checkRanks(src.Lineage, src.String)
		}
	}
	return nil
}

// ManifestHeader starts every manifest that WriteManifest writes.
const ManifestHeader = "path\tname\ttaxid\tlineage"

// WriteManifest writes a tab-separated manifest that gives the same entries when
// it is stored in dir. Absolute paths stay absolute. A minMatch of 0 is left out.
func WriteManifest(w io.Writer, dir string, entries []Entry, minMatch int) error {
	workingDir, err := physicalPath(".")
	if err != nil {
		return err
	}
	dir, err = physicalPath(dir)
	if err != nil {
		return err
	}
	fromDir := func(path string) (string, error) {
		if path == "" || filepath.IsAbs(path) {
			return path, nil
		}
		return filepath.Rel(dir, filepath.Join(workingDir, path))
	}
	columns := strings.Fields(ManifestHeader)
	if slices.ContainsFunc(entries, func(e Entry) bool { return e.FoundIn != "" }) {
		columns = append(columns, foundInColumn)
	}
	headerEnd, rowEnd := "", ""
	if minMatch > 0 {
		headerEnd = "\t" + minMatchColumn
		rowEnd = "\t" + strconv.Itoa(minMatch)
	}
	var labels []string
	entries = slices.Clone(entries)
	for i, e := range entries {
		e.Labels = withLabels(e.Labels, index.Label{Name: divisionColumn, Value: string(e.Division)})
		entries[i] = e
		labels = e.Labels.AppendNames(labels)
	}
	for _, name := range labels {
		headerEnd += "\t" + table.Quote(name)
	}
	out := bufio.NewWriter(w)
	_, _ = fmt.Fprintln(out, strings.Join(columns, "\t")+headerEnd) // Flush reports any error.
	for _, e := range entries {
		path, err := fromDir(e.Path)
		if err != nil {
			return err
		}
		foundIn, err := fromDir(e.FoundIn)
		if err != nil {
			return err
		}
		taxid := ""
		if e.TaxID != 0 {
			taxid = strconv.FormatUint(uint64(e.TaxID), 10)
		}
		cells := []string{table.Quote(path), table.Quote(e.Name), taxid, table.Quote(e.LineageText), table.Quote(foundIn)}
		line := strings.Join(cells[:len(columns)], "\t") + rowEnd
		for _, name := range labels {
			line += "\t" + table.Quote(e.Labels.Of(name))
		}
		_, _ = fmt.Fprintln(out, line)
	}
	return out.Flush()
}

// physicalPath returns an absolute path without symbolic links, so that ".." can be resolved in it as text. The last
// parts of the path need not exist yet.
func physicalPath(path string) (string, error) {
	if !filepath.IsAbs(path) {
		workingDir, err := filepath.Abs(".")
		if err == nil {
			workingDir, err = filepath.EvalSymlinks(workingDir)
		}
		if err != nil {
			return "", err
		}
		path = filepath.Join(workingDir, path)
	}
	physical, err := filepath.EvalSymlinks(path)
	if parent := filepath.Dir(filepath.Clean(path)); errors.Is(err, fs.ErrNotExist) && parent != path {
		physical, err = physicalPath(parent)
		return filepath.Join(physical, filepath.Base(filepath.Clean(path))), err
	}
	return physical, err
}
