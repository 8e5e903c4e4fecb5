package references

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/dustin/go-humanize/english"
)

const mostProblemsListed = 20

// A problemList gathers faults of one kind, so that the user can mend them
// together. It keeps the first few and counts the rest.
type problemList struct {
	listed []error
	count  int
}

func (p *problemList) add(err error) {
	p.count++
	if p.count <= mostProblemsListed {
		p.listed = append(p.listed, fmt.Errorf("  %w", err))
	}
}

// err returns nil if there are no problems.
func (p *problemList) err(heading string) error {
	if p.count == 0 {
		return nil
	}
	rest := ""
	if p.count > len(p.listed) {
		rest = fmt.Sprintf("\n  and %d more", p.count-len(p.listed))
	}
	return fmt.Errorf("%s, %d in all:\n%w%s", heading, p.count, errors.Join(p.listed...), rest)
}

// A reason says why a build leaves something out. It is a noun, which a message may put in the plural, and the rest of
// the phrase.
type reason struct{ noun, rest string }

var (
	derivedFile    = reason{"file", "of genes, transcripts or pieces of a genome"}
	otherFile      = reason{"file", "besides FASTA"}
	repeatedGraph  = reason{"graph", "of the sequences of a FASTA file"}
	pathlessGraph  = reason{"graph", "whose paths cannot be spelled out"}
	krakenDownload = reason{"file", "from which Kraken 2 made a library"}
	genBankCopy    = reason{"file", "of GenBank with a copy in RefSeq"}
	otherSnapshot  = reason{"snapshot", "besides the current one"}
	secondPath     = reason{"link", "to a file that is indexed"}
	repeatedRecord = reason{"record", "repeated within an assembly"}
	missingGenome  = reason{"genome", "listed but not there"}
	commentedRow   = reason{"row", "starting with '#'"}
	unplacedFile   = reason{"file", "with an unknown taxid"}
	unplacedRecord = reason{"record", "without a known taxon"}
)

// An omission counts what was left out for one reason, and names the first.
type omission struct {
	reason
	count int
	first string
}

type omissions []omission

func (o *omissions) add(why reason, names ...string) {
	if len(names) > 0 {
		o.merge(omission{why, len(names), names[0]})
	}
}

func (o *omissions) merge(more omission) {
	if i := slices.IndexFunc(*o, func(other omission) bool { return other.reason == more.reason }); i >= 0 {
		(*o)[i].count += more.count
	} else {
		*o = append(*o, more)
	}
}

// LeftOut says in one line what Resolve and the last Load left out, or is "".
func (s *Set) LeftOut() string {
	var all omissions
	for _, o := range slices.Concat(s.leftOut, s.leftOutByLoad) {
		all.merge(o)
	}
	var phrases []string
	for _, o := range all {
		phrases = append(phrases, fmt.Sprintf("%s %s, such as %s", english.Plural(o.count, o.noun, ""), o.rest, o.first))
	}
	return strings.Join(phrases, "; ")
}
