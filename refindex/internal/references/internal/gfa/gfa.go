// Package gfa spells out the paths of a pangenome graph in GFA 1.
package gfa

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"

	"github.com/shenwei356/bio/seq"
)

var start = regexp.MustCompile(`^(?:#.*\n)*(?:H(?:\t\w\w:\w:.*)?\r?\n|S\t\S+\t[A-Za-z*]+(?:[\t\r\n]|$))`)

// These errors are for a sound graph from which no genome can be spelled out, as is usual for an assembler's.
var (
	ErrNoPaths = errors.New("it is a graph in GFA without paths (P or W lines), so it names no genome: give its sequences as FASTA")
	ErrOverlap = errors.New("the segments of this graph in GFA overlap, so its paths cannot be spelled out: give them as FASTA")
)

// Starts reports whether a text begins as a graph does.
func Starts(head []byte) bool { return start.Match(head) }

// A path is a P line or a W line. Its steps are kept as text, which takes less memory than a parsed form.
type path struct {
	line   int
	name   string
	steps  []byte
	isWalk bool
}

// A graph holds a whole file, since a path may come before the segments that it visits.
type graph struct {
	segments map[string][]byte
	paths    []path
	// overlap is the line of a link whose segments share bases, or 0.
	overlap int
}

// Each calls visit with the name and the bases of each path. The name of a walk is SAMPLE#HAPLOTYPE#CONTIG, followed by
// its range unless that starts at 0. After each line, grew is told about how many bytes the graph takes so far, and an
// error from it ends the reading.
func Each(text io.Reader, grew func(bytes int) error, visit func(name string, bases []byte) error) error {
	const bytesPerLine = 80
	g, lines, held := graph{segments: map[string][]byte{}}, bufio.NewReader(text), 0
	for number, isLast := 1, false; !isLast; number++ {
		line, err := lines.ReadBytes('\n')
		if isLast = err == io.EOF; err != nil && !isLast {
			return err
		}
		isKept, err := g.add(bytes.Split(bytes.TrimRight(line, "\r\n"), []byte("\t")), number)
		if err != nil {
			return fmt.Errorf("line %d: %w", number, err)
		}
		if isKept {
			held += len(line) + bytesPerLine
		}
		if err := grew(held); err != nil {
			return err
		}
	}
	g.paths = slices.DeleteFunc(g.paths, func(p path) bool { return helperPath.MatchString(p.name) })
	switch {
	case len(g.paths) == 0:
		return ErrNoPaths
	case g.overlap > 0:
		return fmt.Errorf("line %d: %w", g.overlap, ErrOverlap)
	}
	var bases []byte
	for _, p := range g.paths {
		var err error
		if bases, err = g.spell(bases[:0], p); err != nil {
			return fmt.Errorf("line %d: %w", p.line, err)
		}
		if err := visit(p.name, bases); err != nil {
			return err
		}
	}
	return nil
}

var (
	leastFields = map[string]int{"S": 3, "P": 3, "W": 7, "L": 6}
	// helperPath matches the paths that Minigraph-Cactus, PGGB and vg add for their own use, which are no genomes.
	helperPath  = regexp.MustCompile(`^(?:_MINIGRAPH_|Consensus_\d|_alt_)`)
	someOverlap = regexp.MustCompile(`[1-9]\d*[M=X]`)
)

// add takes in the fields of one line, and reports whether it keeps them in memory.
func (g *graph) add(fields [][]byte, line int) (bool, error) {
	kind := string(fields[0])
	if len(fields) < leastFields[kind] {
		return false, fmt.Errorf("the %s line of GFA has only %d fields", kind, len(fields))
	}
	switch kind {
	case "S":
		g.segments[string(fields[1])] = fields[2]
	case "P":
		g.paths = append(g.paths, path{line, string(fields[1]), fields[2], false})
		if len(fields) > 3 && someOverlap.Match(fields[3]) && bytes.Count(fields[3], []byte(",")) < bytes.Count(fields[2], []byte(",")) {
			// Real overlaps are one fewer than the steps. Some programs write each segment's length in this field
			// instead, so a list with an entry for every step means no overlap.
			g.overlap = line
		}
	case "W":
		name := fmt.Sprintf("%s#%s#%s", fields[1], fields[2], fields[3])
		if from := string(fields[4]); from != "0" && from != "*" {
			name += fmt.Sprintf(":%s-%s", from, fields[5])
		}
		g.paths = append(g.paths, path{line, name, fields[6], true})
	case "L":
		if g.overlap == 0 && len(fields[5]) > 1 && string(fields[5]) != "0M" && someOverlap.Match(fields[5]) {
			g.overlap = line
		}
		return false, nil
	default:
		return false, nil
	}
	return true, nil
}

// spell appends the bases of a path, whose steps are as in "1+,2-" or, for a walk, ">1<2".
func (g *graph) spell(dst []byte, p path) ([]byte, error) {
	for rest := p.steps; len(rest) > 0; {
		var name []byte
		var isReverse bool
		if p.isWalk {
			end := 1 + bytes.IndexAny(rest[1:], "<>")
			if end == 0 {
				end = len(rest)
			}
			name, isReverse, rest = rest[1:end], rest[0] == '<', rest[end:]
		} else {
			if rest[0] == ';' { // It is a jump over unknown bases.
				dst, rest = append(dst, 'N'), rest[1:]
			}
			end := bytes.IndexAny(rest, ",;")
			if end < 0 {
				end = len(rest)
			}
			name, rest = rest[:end], bytes.TrimPrefix(rest[end:], []byte(","))
			if !bytes.HasSuffix(name, []byte("+")) && !bytes.HasSuffix(name, []byte("-")) {
				return nil, fmt.Errorf("the step %.40q has no strand: the file is cut short or damaged", name)
			}
			name, isReverse = name[:len(name)-1], name[len(name)-1] == '-'
		}
		segment := g.segments[string(name)]
		if len(segment) == 0 || segment[0] == '*' {
			return nil, fmt.Errorf("the path %.100q visits the segment %.40q, whose sequence the file lacks", p.name, name)
		}
		if dst = append(dst, segment...); isReverse {
			added := dst[len(dst)-len(segment):]
			slices.Reverse(added)
			for i, letter := range added {
				added[i], _ = seq.DNAredundant.PairLetter(letter) // A letter without a complement stays as it is.
			}
		}
	}
	return dst, nil
}
