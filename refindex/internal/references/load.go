package references

import (
	"errors"
	"fmt"

	"github.com/dawgma/dawgma/internal/store/taxonomy"
)

// A Sink receives genomes and their sequences.
type Sink interface {
	// AddGenome starts a genome. The lineage ends at its taxon, is nil if it
	// has none, and must not be changed.
	AddGenome(name string, lineage taxonomy.Lineage) error
	// AddSequence adds to the last genome. seq is valid only during the call.
	AddSequence(name string, seq []byte) error
}

// Load reads every reference into sink.
// Once a record lacks a usable taxid, the sink gets no more,
// and the remaining files are read only to list all such records in the error.
func (s *Set) Load(sink Sink) error {
	l := &loader{
		set:    s,
		sink:   sink,
		names:  newGenomeNames(s.options.Warn, "with --per-record, every record needs its own name"),
		lookup: newLineageLookup(s.dump),
	}
	for i, src := range s.sources {
		if files, wanted := sink.(interface{ StartFile(int) }); wanted {
			files.StartFile(i)
		}
		err := eachRecord(src.Path, func(id string, seq []byte, number int) error {
			return l.addRecord(src, id, seq, number)
		})
		if err != nil {
			return err
		}
		if s.options.FileDone != nil {
			s.options.FileDone(i+1, len(s.sources))
		}
	}
	heading := "--taxonomy needs a taxid for every reference, from a manifest's taxid column, --seqid2taxid " +
		"or \"kraken:taxid|N\" in its name; sequences without one"
	if s.options.SeqIDMap != "" {
		heading = "sequences that " + s.options.SeqIDMap + " gives no taxid"
	}
	return errors.Join(l.unmapped.err(heading), l.lookup.err(s.options.TaxonomyDir))
}

type loader struct {
	set      *Set
	sink     Sink
	names    *genomeNames
	lookup   *lineageLookup
	unmapped problemList

	// The genome being read.
	recordNumbers map[string]int // by id
	taxid         uint32         // as its records give it, after merges; 0 until one does
	taxidRecord   string         // the record that gave taxid
}

func (l *loader) addRecord(src source, id string, seq []byte, number int) (err error) {
	where := describeRecord(src.Path, number, id)
	if err := checkName(id); err != nil {
		return fmt.Errorf("%s: %w", where, err)
	}
	startsGenome := number == 1 || l.set.options.PerRecord
	if startsGenome {
		l.recordNumbers, l.taxid = map[string]int{}, 0
	}
	if first, repeated := l.recordNumbers[id]; repeated {
		return fmt.Errorf("%s has the same name as record %d: the sequences of a genome need different names, up to the first space", where, first)
	}
	l.recordNumbers[id] = number

	name, lineage := src.Name, src.Lineage
	if l.set.options.PerRecord {
		if name, err = l.names.claim(id, fmt.Sprintf("record %d of %s", number, src.Path)); err != nil {
			return err
		}
	}
	if l.set.dump != nil && src.TaxID == 0 {
		if lineage, err = l.recordLineage(id, where); err != nil {
			return err
		}
	}
	if l.unmapped.count > 0 || l.lookup.failures.count > 0 {
		return nil
	}
	if startsGenome {
		err = l.sink.AddGenome(name, lineage)
	}
	if err == nil {
		err = l.sink.AddSequence(id, seq)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", where, err)
	}
	return nil
}

// recordLineage looks up a record's own taxid, which must agree with those of
// its genome's earlier records. One that is missing or unknown is noted for later.
func (l *loader) recordLineage(id, where string) (taxonomy.Lineage, error) {
	taxid := l.set.taxidOf(id)
	if taxid == 0 {
		l.unmapped.add(errors.New(where + " has no taxid"))
		return nil, nil
	}
	lineage := l.lookup.lineage(taxid, where)
	if l.lookup.failed[taxid] {
		return nil, nil
	}
	if len(lineage) > 0 {
		taxid = lineage[len(lineage)-1].ID
	}
	if l.taxid == 0 {
		l.taxid, l.taxidRecord = taxid, id
	}
	if taxid != l.taxid {
		return nil, fmt.Errorf("%s has taxid %d, but %q in the same file has %d: a file is one genome; use --per-record to make each record one",
			where, taxid, l.taxidRecord, l.taxid)
	}
	return lineage, nil
}
