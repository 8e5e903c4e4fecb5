package references

// This file says which records of a FASTA file make a genome. A flag or a manifest may tell. Otherwise the records do:
//
//   - Those that a table puts in bins, or that have PanSN's names SAMPLE#HAPLOTYPE#CONTIG, make a genome of each group.
//   - If their headers name different organisms, each is a genome.
//   - Otherwise the file is one.

import (
	"fmt"
	"regexp"
	"strings"
)

// A Division says which records of a file make a genome. It is "" until that is known.
type Division string

// These are the divisions, as a manifest spells them.
const (
	PerFile   Division = "file"
	PerRecord Division = "record"
	PerGroup  Division = "group"
)

// givenDivision returns that which does not depend on a file's records, or "".
func (s *Set) givenDivision(src source) Division {
	switch {
	case s.options.PerRecord || src.collection != nil && src.collection.perRecord:
		return PerRecord
	case src.Division != "":
		return src.Division
	case s.options.PerFile || src.isNamed || src.pieces != nil:
		return PerFile
	}
	return ""
}

func (s *Set) isPerRecord(src source) bool { return s.givenDivision(src) == PerRecord }

// panSN finds the haplotype of a name. The first pangenomes left its number out for their references, as in chm13#chr1.
var panSN = regexp.MustCompile(`^([^#]+)(?:(#(?:(?:hap)?\d+|[mp]at[a-z]*))#|#)[^#]`)

// groupOf returns the bin, the haplotype or the path that a record is in, or "". isSure is false if that is only the
// start of a name with a '#', as many of the Sanger Institute's lanes have.
func (s *Set) groupOf(r record) (group string, isSure bool) {
	if s.seqMap.binsRecords() {
		if found := s.seqMap.find(recordKeys(r)...); found != nil && found.bin != "" {
			return found.bin, true
		}
	}
	if strings.Contains(r.id, "#") {
		if found := panSN.FindStringSubmatch(r.id); found != nil {
			return found[1] + found[2], found[2] != "" || r.isPath
		}
	}
	if r.isPath {
		return r.id, true
	}
	return "", false
}

func doubtError(src source, doubt string) error {
	return fmt.Errorf("%s may hold one genome or many, since %s: give --per-record to make each record a genome, "+
		"or --per-record=false to make the file one", src, doubt)
}
