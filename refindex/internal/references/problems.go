package references

import (
	"errors"
	"fmt"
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
