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

// summaryHeader names those of the first columns of NCBI's summary that a map uses.
const summaryHeader = "assembly_accession\t\t\t\t\ttaxid\t\torganism_name"

// summaryRow matches a row of that summary, which genome_updater saves without a header.
var summaryRow = regexp.MustCompile(`^GC[AF]_\d+\.\d+\t(?:[^\t\d][^\t]*)?(?:\t[^\t]*){3}\t\d+\t\d*\t`)

// lacksPathColumn tells NCBI's summary from a manifest that is named like one.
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
		var listed []string
		err := s.readText(report, s.options.Warn, func(text *infile.File) (err error) {
			if isAssemblySummary(report) {
				err = c.organisms.read(text, report, wanted)
			} else {
				listed, err = c.organisms.readDatasetsReport(text, report)
			}
			return inFile(report, err)
		})
		if err != nil {
			return err
		}
		if filepath.Base(report) == virusReport {
			c.perRecord = true // All the viruses of a package are in one file.
		} else {
			s.warnOfMissingGenomes(report, listed, filesOf)
		}
	}
	for _, accession := range slices.Sorted(maps.Keys(filesOf)) {
		if accession != "" && filesOf[accession] > 1 {
			s.Warn(fmt.Sprintf("%s has %d files for the assembly %s, and each is taken for a genome", c.path, filesOf[accession], accession))
		}
	}
	return nil
}

func (s *Set) warnOfMissingGenomes(report string, listed []string, filesOf map[string]int) {
	found := map[string]bool{} // Either copy of an assembly will do.
	for accession := range filesOf {
		found[assemblyNumber(accession)] = true
	}
	missing := slices.DeleteFunc(listed, func(accession string) bool { return found[assemblyNumber(accession)] })
	if len(missing) > 0 {
		s.Warn(fmt.Sprintf("%d of the assemblies in %s have no FASTA file, such as %s", len(missing), report, missing[0]))
	}
}

// A reportedOrganism has the spellings of both packages and "datasets summary".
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
	Accession    string           `json:"accession"`
	Organism     reportedOrganism `json:"organism"`
	Virus        reportedOrganism `json:"virus"`
	AssemblyInfo struct {
		Accession string `json:"assemblyAccession"`
	} `json:"assemblyInfo"`
}

// readDatasetsReport adds the organisms of a report, and returns its accessions.
func (m *seqMap) readDatasetsReport(r io.Reader, path string) (accessions []string, err error) {
	lines := bufio.NewScanner(r)
	lines.Buffer(nil, maxReportLine)
	number := 1
	for ; lines.Scan() && lines.Err() == nil; number++ {
		if len(bytes.TrimSpace(lines.Bytes())) == 0 {
			continue
		}
		var line reportLine
		if err := json.Unmarshal(lines.Bytes(), &line); err != nil {
			return nil, fmt.Errorf("line %d is not a record of an NCBI Datasets report: %w", number, err)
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
		if err := m.add(row, place{path, number}, nil); err != nil {
			return nil, fmt.Errorf("line %d: %w", number, err)
		}
		accessions = append(accessions, row.id)
	}
	if errors.Is(lines.Err(), bufio.ErrTooLong) {
		return nil, fmt.Errorf("line %d is longer than the limit of %d MiB", number, maxReportLine>>20)
	}
	return accessions, lines.Err()
}
