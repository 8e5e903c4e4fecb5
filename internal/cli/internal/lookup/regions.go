// Package lookup reads the regions and patterns that users write, and prints regions as FASTA.
package lookup

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/dawgma/dawgma/refindex"
)

// A Region is the bases [Start, End) of a contig, as Index.Extract takes them.
type Region struct {
	// Name is the contig's. If a range was asked for, ":FROM-TO" follows it.
	Name       string
	Genome     string
	Contig     int
	Start, End int
}

// EachRegion calls visit with the regions that names stand for, or with every contig if there are
// none. A name is GENOME, CONTIG or GENOME:CONTIG. A range may follow as in
// samtools: ":FROM-TO", ":FROM-", ":FROM" or ":-TO", counted from 1 and inclusive.
// One that passes the contig's end stops there. If any name is wrong, there is no call.
func EachRegion(x *refindex.Index, names []string, visit func(Region) error) error {
	if len(names) == 0 {
		return eachContig(x, visit)
	}
	finder := newRegionFinder(names)
	if err := eachContig(x, finder.add); err != nil {
		return err
	}
	var found []Region
	for _, name := range names {
		regions, err := finder.find(name)
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		found = append(found, regions...)
	}
	for _, region := range found {
		if err := visit(region); err != nil {
			return err
		}
	}
	return nil
}

func eachContig(x *refindex.Index, visit func(Region) error) error {
	for _, genome := range x.Catalog().Genomes {
		contigs, err := x.Contigs(genome.Name)
		for i := 0; i < len(contigs) && err == nil; i++ {
			err = visit(Region{Name: contigs[i].Name, Genome: genome.Name, Contig: i, End: contigs[i].Length})
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// A regionFinder looks up whole spellings, since names may hold colons. It keeps only those that are wanted.
type regionFinder struct {
	wanted             map[string]bool
	byGenome, byContig map[string][]Region
}

func newRegionFinder(names []string) regionFinder {
	f := regionFinder{map[string]bool{}, map[string][]Region{}, map[string][]Region{}}
	for _, name := range names {
		for _, spelling := range []string{name, rangeSyntax.ReplaceAllString(name, "$1")} {
			f.wanted[spelling], f.wanted[strings.TrimSuffix(strings.TrimPrefix(spelling, "{"), "}")] = true, true
		}
	}
	return f
}

func (f regionFinder) add(whole Region) error {
	if f.wanted[whole.Genome] {
		f.byGenome[whole.Genome] = append(f.byGenome[whole.Genome], whole)
	}
	if f.wanted[whole.Name] {
		f.byContig[whole.Name] = append(f.byContig[whole.Name], whole)
	}
	if f.wanted[whole.Genome+":"+whole.Name] {
		both := whole.Genome + ":" + whole.Name
		f.byContig[both] = append(f.byContig[both], whole)
	}
	return nil
}

const positionSyntax = `([0-9,]{1,20}(?:\.[0-9]{1,9})?[kKmMgG]|[0-9,]{1,25})?`

var rangeSyntax = regexp.MustCompile(`^(.+):` + positionSyntax + `(?:-` + positionSyntax + `)?$`)

func (f regionFinder) find(spelling string) ([]Region, error) {
	if whole := f.byGenome[f.withoutBraces(spelling)]; whole != nil {
		return whole, nil
	}
	parts := rangeSyntax.FindStringSubmatch(spelling)
	if parts == nil || f.byContig[spelling] != nil {
		whole, err := f.contig(spelling)
		return []Region{whole}, err
	}
	r, err := f.contig(parts[1])
	if err != nil {
		return nil, err
	}
	from := parsePosition(parts[2], 1)
	to := parsePosition(parts[3], r.End)
	switch {
	case from < 1 || from > r.End:
		return nil, fmt.Errorf("the range is not within 1-%d", r.End)
	case to < from:
		return nil, errors.New("the range ends before it starts")
	}
	r.Start = from - 1
	r.End = min(to, r.End)
	r.Name = fmt.Sprintf("%s:%d-%d", r.Name, from, r.End)
	return []Region{r}, nil
}

// withoutBraces reads "{NAME}", with which samtools marks off a name with colons.
func (f regionFinder) withoutBraces(name string) string {
	if f.byGenome[name] != nil || f.byContig[name] != nil || !strings.HasPrefix(name, "{") || !strings.HasSuffix(name, "}") {
		return name
	}
	return name[1 : len(name)-1]
}

// contig returns the only contig with a name. A genome of one contig stands for it.
func (f regionFinder) contig(name string) (Region, error) {
	name = f.withoutBraces(name)
	candidates := f.byContig[name]
	if candidates == nil {
		candidates = f.byGenome[name]
	}
	switch len(candidates) {
	case 0:
		return Region{}, fmt.Errorf("the index has no genome or contig %q", name)
	case 1:
		return candidates[0], nil
	}
	return Region{}, fmt.Errorf("%d contigs fit: name one as GENOME:CONTIG, such as %s:%s", len(candidates), candidates[0].Genome, candidates[0].Name)
}

var positionUnits = strings.NewReplacer(",", "", "k", "e3", "m", "e6", "g", "e9")

// parsePosition reads a number such as "1,500" or "1.5k". It is 0 if the text is
// only commas.
func parsePosition(text string, ifEmpty int) int {
	if text == "" {
		return ifEmpty
	}
	position, _ := strconv.ParseFloat(positionUnits.Replace(strings.ToLower(text)), 64)
	return int(min(position, math.MaxInt32))
}
