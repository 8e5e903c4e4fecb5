package references

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/dawgma/dawgma/internal/fileio/infile"
	"github.com/dawgma/dawgma/internal/fileio/table"
)

// maxReportLine bounds the description of one assembly in a Datasets report.
const maxReportLine = 16 << 20

const (
	genomeReport = "assembly_data_report.jsonl"
	virusReport  = "data_report.jsonl"
)

func isDatasetsReport(path string) bool {
	return filepath.Base(path) == genomeReport || filepath.Base(path) == virusReport
}

func isAssemblySummary(path string) bool {
	name := withoutCompression(filepath.Base(path))
	return strings.HasPrefix(name, "assembly_summary") && (strings.HasSuffix(name, ".txt") || strings.HasSuffix(name, ".tsv"))
}

// summaryHeader stands in for the header of NCBI's assembly summary. It names only the columns that a map uses.
const summaryHeader = "assembly_accession\t\t\t\t\ttaxid\t\torganism_name"

// summaryRow matches a row of that summary, which genome_updater saves without a header.
var summaryRow = regexp.MustCompile(`^GC[AF]_\d+\.\d+\t(?:[^\t\d][^\t]*)?(?:\t[^\t]*){3}\t\d+\t\d*\t`)

// lacksPathColumn reports whether a table has no "path" column. That tells NCBI's summary from a manifest with a
// similar name.
func lacksPathColumn(path string) bool {
	_, err := table.Read(path, manifestColumns)
	return errors.Is(err, table.ErrNoHeader)
}

// readReports learns the organisms of a collection from NCBI's reports, and
// names its genomes by their accessions.
func (s *Set) readReports(c *collection) error {
	filesOf := map[string]int{} // The keys are accessions.
	for i := range c.sources {
		entry := &c.sources[i]
		accession := AssemblyAccession(entry.Name)
		if accession == "" {
			accession = AssemblyAccession(filepath.Base(filepath.Dir(entry.Path)))
			if accession != "" {
				entry.Name = accession + "_" + entry.Name
			}
		}
		filesOf[accession]++
	}
	wanted := map[string]bool{}
	for i := range c.sources {
		entry := &c.sources[i]
		if accession := AssemblyAccession(entry.Name); accession != "" && filesOf[accession] == 1 {
			entry.Name = accession
		}
		addKeys(wanted, genomeKeys(entry.Name)...)
	}
	c.organisms = newSeqMap(false)
	for _, report := range c.reports {
		err := s.reader.ReadText(report, func(text *infile.File) (err error) {
			if isAssemblySummary(report) {
				c.organisms.wanted = wanted
				err = c.organisms.read(text, report)
				c.organisms.wanted = nil
			} else {
				err = c.readDatasetsReport(text, report)
			}
			return inFile(report, err)
		})
		if err != nil {
			return err
		}
		if filepath.Base(report) == virusReport {
			c.perRecord = true // All the viruses of a package are in one file.
		}
	}
	for _, accession := range slices.Sorted(maps.Keys(filesOf)) {
		if accession != "" && filesOf[accession] > 1 {
			s.Warn(fmt.Sprintf("%s has %d files for the assembly %s, and each is taken for a genome", c.path, filesOf[accession], accession))
		}
	}
	return nil
}

// A reportedOrganism has each field in two spellings: camel case for Datasets packages, and snake case for the output
// of "datasets summary".
type reportedOrganism struct {
	TaxID      json.Number `json:"taxId"`
	Name       string      `json:"organismName"`
	SnakeTaxID json.Number `json:"tax_id"`
	SnakeName  string      `json:"organism_name"`
}

// A reportLine describes one assembly or virus. Early packages have the organism
// at the top, and the accession in assemblyInfo.
type reportLine struct {
	reportedOrganism
	Accession     string           `json:"accession"`
	Organism      reportedOrganism `json:"organism"`
	Virus         reportedOrganism `json:"virus"`
	Length        json.Number      `json:"length"` // Viruses have it.
	AssemblyStats struct {
		Length json.Number `json:"totalSequenceLength"`
	} `json:"assemblyStats"`
	SnakeStats struct {
		Length json.Number `json:"total_sequence_length"`
	} `json:"assembly_stats"`
	AssemblyInfo struct {
		Accession string `json:"assemblyAccession"`
	} `json:"assemblyInfo"`
}

// readDatasetsReport adds the organisms and the lengths of a report.
func (c *collection) readDatasetsReport(r io.Reader, path string) error {
	lines := bufio.NewScanner(r)
	lines.Buffer(nil, maxReportLine)
	number := 1
	for ; lines.Scan() && lines.Err() == nil; number++ {
		if len(bytes.TrimSpace(lines.Bytes())) == 0 {
			continue
		}
		var line reportLine
		if err := json.Unmarshal(lines.Bytes(), &line); err != nil {
			return fmt.Errorf("line %d is not a record of an NCBI Datasets report: %w", number, err)
		}
		organism := cmp.Or(line.Organism, line.Virus, line.reportedOrganism)
		row := mapRow{
			id:       cmp.Or(line.Accession, line.AssemblyInfo.Accession),
			value:    string(cmp.Or(organism.TaxID, organism.SnakeTaxID, "0")),
			organism: cmp.Or(organism.Name, organism.SnakeName),
		}
		if row.id == "" {
			continue
		}
		if err := c.organisms.add(row, place{path, number}); err != nil {
			return fmt.Errorf("line %d: %w", number, err)
		}
		bases, _ := cmp.Or(line.AssemblyStats.Length, line.SnakeStats.Length, line.Length).Int64() // Without one, it is 0.
		c.lengths[row.id] = int(bases)
	}
	if errors.Is(lines.Err(), bufio.ErrTooLong) {
		return fmt.Errorf("line %d is longer than the limit of %d MiB", number, maxReportLine>>20)
	}
	return lines.Err()
}
