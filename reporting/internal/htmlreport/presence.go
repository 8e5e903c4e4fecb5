package htmlreport

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/dawgma/dawgma/internal/fileio/cell"
	"github.com/dawgma/dawgma/reporting/internal/look"
	"github.com/dawgma/dawgma/reporting/internal/tsv"
)

// A finding is what the presence table says of an organism.
type finding struct {
	IsPresent      bool
	Depth, Breadth float64
	Expected       float64 // This is the breadth that the depth would give if it were even.
	Identity       string  // It is a percentage, or empty if it is unknown.
	verdict
}

// A verdict has a class in the style sheet, and words for the organism and for its reads.
type verdict struct{ Class, Label, ofReads string }

var unconfirmed = verdict{"unsure", "not confirmed", "are of nothing that was confirmed as present"}

// wording returns the page's words for a verdict of the presence table. It says "not present" only where that is known.
// An older table has no verdict, and a later release may have new ones, and both are shown as unconfirmed.
func (f *finding) wording(text string) verdict {
	sharedWith, isShared := strings.CutPrefix(text, "shared: ")
	switch {
	case f.IsPresent && text == "partial":
		return verdict{"yes", "present, over a part of the genome", ""}
	case f.IsPresent && text == "new lineage":
		return verdict{"yes", "present, as a lineage that is not indexed", ""}
	case f.IsPresent:
		return verdict{"yes", "present", ""}
	case isShared:
		return verdict{"no", "not present: explained by " + sharedWith, "are explained by another organism"}
	case text == "partial":
		return verdict{"unsure", "only a small part, which others may share", "lie on small parts that others may share"}
	case text == "relative":
		return verdict{"near", "something near it is there, at " + cmp.Or(f.Identity, "an unknown") + " identity", "are of something near what is indexed"}
	case text == "too few":
		return verdict{"unsure", "too few reads to tell", "are of organisms with too few reads to tell"}
	}
	return unconfirmed
}

func (in *input) readPresence(s *tsv.Scanner) error {
	headings, err := s.Header()
	if err := cmp.Or(err, s.CheckWhole()); err != nil {
		return err
	}
	for _, name := range []string{"level", "name", "present", "reads", "depth", "breadth", "identity", "expected_breadth"} {
		if !slices.Contains(headings, name) {
			return fmt.Errorf("the presence table has no column %q", name)
		}
	}
	in.composition = &composition{}
	return s.EachRow(len(headings), func(cells [][]byte) error {
		column := func(name string) []byte {
			if i := slices.Index(headings, name); i >= 0 {
				return cells[i]
			}
			return nil
		}
		return cmp.Or(s.CheckWhole(), in.composition.addFinding(column))
	})
}

func (c *composition) addFinding(column func(name string) []byte) error {
	answer := string(column("present"))
	if answer != "yes" && answer != "no" {
		return fmt.Errorf("%.40q in the column present is neither yes nor no", answer)
	}
	reads, readsErr := tsv.Number("count of reads", column("reads"))
	depth, depthErr := tsv.Decimal("the column depth", column("depth"), tsv.MaxNumber)
	breadth, breadthErr := tsv.Decimal("the column breadth", column("breadth"), maxShare)
	expected, expectedErr := tsv.Decimal("the column expected_breadth", column("expected_breadth"), maxShare)
	f := &finding{IsPresent: answer == "yes", Depth: depth, Breadth: breadth, Expected: expected}
	if string(column("identity")) != "NA" {
		identity, err := tsv.Decimal("the column identity", column("identity"), 100)
		if err != nil {
			return err
		}
		f.Identity = look.Percent(identity / 100)
	}
	f.verdict = f.wording(string(column("verdict")))
	o := organism{Name: cell.Name(string(column("name"))), Reads: float64(reads), Finding: f}
	switch level := string(column("level")); level {
	case "species":
		c.species = append(c.species, o)
	case "genome":
		c.others = append(c.others, o)
	default:
		return fmt.Errorf("the level %.40q is neither genome nor species", level)
	}
	return cmp.Or(readsErr, depthErr, breadthErr, expectedErr)
}
