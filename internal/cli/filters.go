package cli

import (
	"fmt"
	"io"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/dawgma/dawgma/classify"
	"github.com/dawgma/dawgma/internal/store/shards"
	"github.com/dawgma/dawgma/pipelines"
	"github.com/dawgma/dawgma/refindex"
)

// filterNames are the flags of the outputs that hold reads.
var filterNames = []string{"classified-out", "unclassified-out", "taxon-out", "other-out"}

func filterFlags() []cli.Flag {
	const category = "Read extraction (- is stdout; for pairs, # in a name becomes _1 and _2)"
	return []cli.Flag{
		&cli.StringFlag{Name: "classified-out", Category: category, Usage: "copy the classified reads to `FILE`", TakesFile: true},
		&cli.StringFlag{Name: "unclassified-out", Category: category, Usage: "copy the unclassified reads to `FILE`", TakesFile: true},
		&cli.StringSliceFlag{Name: "taxon", Category: category, Usage: "select the `TAXON` with this taxid or name, and its descendants; repeatable"},
		&cli.StringFlag{Name: "taxon-out", Category: category, Usage: "copy the reads of the selected taxa to `FILE`", TakesFile: true},
		&cli.StringFlag{Name: "other-out", Category: category, Usage: "copy all other reads to `FILE`", TakesFile: true},
	}
}

// filters has the writers of each extraction that is wanted, by flag.
type filters map[string][]io.Writer

func (r *run) createFilters(pathOf func(flag string) string) (filters, error) {
	f := filters{}
	for _, flag := range filterNames {
		for _, path := range matePaths(pathOf(flag), r.Parameters.Paired) {
			w, err := r.out.create(path)
			if err != nil {
				return nil, err
			}
			f[flag] = append(f[flag], w)
		}
	}
	return f, nil
}

// matePaths expands the last # of a file's name, as Kraken 2 does. For single
// reads it is dropped, so that one name serves a sheet with both kinds.
func matePaths(path string, paired bool) []string {
	at := strings.LastIndexByte(path, '#')
	switch {
	case path == "":
		return nil
	case at < 0 || strings.Contains(path[at:], "/"):
		return []string{path}
	case paired:
		return []string{path[:at] + "_1" + path[at+1:], path[:at] + "_2" + path[at+1:]}
	}
	return []string{path[:at] + path[at+1:]}
}

// resolve looks up the selected taxa.
func (f filters) resolve(index *refindex.Index, taxa []string) ([]pipelines.Filter, error) {
	tree := shards.Of(index).Tree
	selected := make([]bool, len(tree.Nodes))
	for _, name := range taxa {
		top, err := tree.Find(name)
		if err != nil {
			return nil, fmt.Errorf("--taxon: %w", err)
		}
		for node := top; node < tree.Nodes[top].End; node++ {
			selected[node] = true
		}
	}
	isSelected := func(taxon int) bool { return taxon != classify.Unclassified && selected[taxon] }
	wants := map[string]func(int) bool{
		"classified-out":   func(taxon int) bool { return taxon != classify.Unclassified },
		"unclassified-out": func(taxon int) bool { return taxon == classify.Unclassified },
		"taxon-out":        isSelected,
		"other-out":        func(taxon int) bool { return !isSelected(taxon) },
	}
	var resolved []pipelines.Filter
	for _, flag := range filterNames {
		if f[flag] != nil {
			resolved = append(resolved, pipelines.Filter{Wants: wants[flag], Outputs: f[flag]})
		}
	}
	return resolved, nil
}
