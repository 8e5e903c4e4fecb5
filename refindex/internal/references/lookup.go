package references

import (
	"fmt"

	"github.com/dawgma/dawgma/internal/store/taxonomy"
)

// A lineageLookup collects the taxids that fail, so that one error lists them all.
type lineageLookup struct {
	dump     *taxonomy.Dump
	failed   map[uint32]bool
	failures problemList
}

func newLineageLookup(dump *taxonomy.Dump) *lineageLookup {
	return &lineageLookup{dump: dump, failed: map[uint32]bool{}}
}

func (l *lineageLookup) lineage(taxid uint32, where string) taxonomy.Lineage {
	lineage, err := l.dump.Lineage(taxid)
	if err != nil && !l.failed[taxid] {
		l.failed[taxid] = true
		l.failures.add(fmt.Errorf("%s: %w", where, err))
	}
	return lineage
}

func (l *lineageLookup) err(dir string) error {
	return l.failures.err("taxids that the taxonomy in " + dir + " cannot place")
}
