package htmlreport

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/dawgma/dawgma/internal/fileio/cell"
)

// A finding is a row of the presence table.
type finding struct {
	Name                     string
	Present                  bool
	Reads                    int
	Depth, Breadth, Expected float64
	Identity                 float64
	HasIdentity              bool
}

// presence holds the findings of each level, with the most reads first.
type presence struct{ species, genomes []finding }

// level returns the species or, if the index has none, the genomes.
func (p *presence) level() []finding {
	if len(p.species) > 0 {
		return p.species
	}
	return p.genomes
}

// verdicts tells whether each species or genome is present, by name.
func verdicts(findings []finding) map[string]bool {
	present := map[string]bool{}
	for _, f := range findings {
		present[f.Name] = present[f.Name] || f.Present
	}
	return present
}

// split keeps the order of the findings.
func split(findings []finding) (present, absent []finding) {
	for _, f := range findings {
		if f.Present {
			present = append(present, f)
		} else {
			absent = append(absent, f)
		}
	}
	return present, absent
}

func (sm *sample) readPresence(s *scanner) error {
	headings, err := s.headings()
	if err != nil {
		return err
	}
	columnOf := map[string]int{}
	for _, name := range []string{"level", "name", "present", "reads", "depth", "breadth", "identity", "expected_breadth"} {
		columnOf[name] = slices.Index(headings, name)
		if columnOf[name] < 0 {
			return fmt.Errorf("the presence table has no column %q", name)
		}
	}
	p := &presence{}
	err = s.eachRow(len(headings), func(cells [][]byte) error {
		if s.truncated {
			return errLongLine
		}
		return p.addRow(func(name string) []byte { return cells[columnOf[name]] })
	})
	byReads := func(a, b finding) int { return cmp.Compare(b.Reads, a.Reads) }
	slices.SortStableFunc(p.species, byReads)
	slices.SortStableFunc(p.genomes, byReads)
	sm.presence = p
	return err
}

func (p *presence) addRow(column func(name string) []byte) error {
	verdict := string(column("present"))
	if verdict != "yes" && verdict != "no" {
		return fmt.Errorf("%.40q in the column present is neither yes nor no", verdict)
	}
	reads, readsErr := number("count of reads", column("reads"))
	depth, depthErr := decimal("the column depth", column("depth"), maxNumber)
	breadth, breadthErr := decimal("the column breadth", column("breadth"), maxShare)
	expected, expectedErr := decimal("the column expected_breadth", column("expected_breadth"), maxShare)
	f := finding{
		Name: cell.Name(string(column("name"))), Present: verdict == "yes", Reads: reads,
		Depth: depth, Breadth: breadth, Expected: expected, HasIdentity: string(column("identity")) != "NA",
	}
	var identityErr error
	if f.HasIdentity {
		f.Identity, identityErr = decimal("the column identity", column("identity"), 100)
	}
	switch level := string(column("level")); level {
	case "species":
		p.species = append(p.species, f)
	case "genome":
		p.genomes = append(p.genomes, f)
	default:
		return fmt.Errorf("the level %.40q is neither genome nor species", level)
	}
	return cmp.Or(readsErr, depthErr, breadthErr, expectedErr, identityErr)
}
