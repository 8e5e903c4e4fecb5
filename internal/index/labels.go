package index

import (
	"fmt"
	"slices"
	"strings"
)

// A Label is a cell from a further column of a manifest, such as a genome's serotype.
type Label struct {
	Name  string `json:"name"`
	Value string `json:"value"`
}

// Labels are those of one genome, in the order of their columns. No value is empty.
type Labels []Label

// Of returns the value of the label with the given name, or "".
func (l Labels) Of(name string) string {
	for _, label := range l {
		if label.Name == name {
			return label.Value
		}
	}
	return ""
}

// AppendNames adds the names of these labels to a list, unless it has them. Each new name is inserted after the one
// that precedes it in l. So the list keeps the order of the manifest's columns, even if the first genomes had empty
// cells.
func (l Labels) AppendNames(names []string) []string {
	next := 0
	for _, label := range l {
		if at := slices.Index(names, label.Name); at >= 0 {
			next = at
		} else {
			names = slices.Insert(names, next, label.Name)
		}
		next++
	}
	return names
}

// LabelNames returns the names of all the genomes' labels.
func (c *Catalog) LabelNames() (names []string) {
	for _, genome := range c.Genomes {
		names = genome.Labels.AppendNames(names)
	}
	return names
}

// FindLabel returns a label's name as the manifest spelled it.
func (c *Catalog) FindLabel(name string) (string, error) {
	names := c.LabelNames()
	switch at := slices.IndexFunc(names, func(other string) bool { return strings.EqualFold(other, name) }); {
	case slices.Contains(names, name):
		return name, nil
	case at >= 0:
		return names[at], nil
	case len(names) == 0:
		return "", fmt.Errorf("the index has no label %q: labels are the further columns of the manifest that it is built from", name)
	}
	return "", fmt.Errorf("the index has no label %q; its labels are: %s", name, strings.Join(names, ", "))
}
