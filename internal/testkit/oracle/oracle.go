// Package oracle answers, by brute force on plain strings, every question that
// the index answers. Only tests import it.
package oracle

import (
	"cmp"
	"slices"
	"strings"
)

// A Genome is a name and the sequences of its contigs.
type Genome struct {
	Name    string
	Contigs []string
}

// An ACGTRun is a longest unambiguous stretch of one strand of a contig.
type ACGTRun struct {
	Bases          string
	Genome, Contig int // Contig counts within the genome
	Offset         int // where the stretch starts on the forward strand
	Reverse        bool
}

// Text is the ACGT runs of a set of genomes, each followed by its reverse complement.
type Text []ACGTRun

// Normal returns seq in upper case, with U as T and every ambiguous base as N.
func Normal(seq string) string {
	out := []byte(seq)
	for i, letter := range out {
		out[i] = 'N'
		if at := strings.IndexByte("ACGTUacgtu", letter); at >= 0 {
			out[i] = "ACGTT"[at%5]
		}
	}
	return string(out)
}

// ReverseComplement returns the other strand of seq, in its Normal form.
func ReverseComplement(seq string) string {
	out := []byte(Normal(seq))
	for i, letter := range out {
		out[i] = "TGCAN"[strings.IndexByte("ACGTN", letter)]
	}
	slices.Reverse(out)
	return string(out)
}

// NewText cuts genomes into ACGT runs.
func NewText(genomes []Genome) Text {
	var text Text
	for g, genome := range genomes {
		for c, contig := range genome.Contigs {
			offset := 0
			for _, bases := range strings.Split(Normal(contig), "N") {
				if bases != "" {
					text = append(text, ACGTRun{bases, g, c, offset, false}, ACGTRun{ReverseComplement(bases), g, c, offset, true})
				}
				offset += len(bases) + 1
			}
		}
	}
	return text
}

// Contains reports whether s occurs.
func (t Text) Contains(s string) bool {
	return slices.ContainsFunc(t, func(p ACGTRun) bool { return strings.Contains(p.Bases, s) })
}

// An Occurrence is a position in an ACGT run.
type Occurrence struct{ ACGTRun, At int }

// Occurrences returns every occurrence of s, in the order of the suffixes that
// start there. An ACGT run's end sorts before any base, and ties go by ACGT run.
func (t Text) Occurrences(s string) []Occurrence {
	var found []Occurrence
	for p, acgtRun := range t {
		for at := 0; at+len(s) <= len(acgtRun.Bases); at++ {
			if acgtRun.Bases[at:at+len(s)] == s {
				found = append(found, Occurrence{p, at})
			}
		}
	}
	slices.SortStableFunc(found, func(a, b Occurrence) int { return cmp.Compare(t.suffix(a), t.suffix(b)) })
	return found
}

func (t Text) suffix(o Occurrence) string { return t[o.ACGTRun].Bases[o.At:] }

// ByFrequency reorders occurrences that are in suffix order, and whose suffixes share their first depth bases. Wherever
// the suffixes branch, the more frequent continuation comes first.
func (t Text) ByFrequency(found []Occurrence, depth int) []Occurrence {
	if len(found) < 2 {
		return found
	}
	var groups [][]Occurrence
	for i, o := range found {
		if s := t.suffix(o); i == 0 || len(s) == depth || !strings.HasPrefix(t.suffix(found[i-1]), s[:depth+1]) {
			groups = append(groups, nil)
		}
		groups[len(groups)-1] = append(groups[len(groups)-1], o)
	}
	slices.SortStableFunc(groups, func(a, b []Occurrence) int { return len(b) - len(a) })
	var ordered []Occurrence
	for _, group := range groups {
		ordered = append(ordered, t.ByFrequency(group, depth+1)...)
	}
	return ordered
}

// Genomes returns the genomes that hold s, in ascending order.
func (t Text) Genomes(s string) []int {
	var genomes []int
	for _, acgtRun := range t {
		if strings.Contains(acgtRun.Bases, s) {
			genomes = append(genomes, acgtRun.Genome)
		}
	}
	return slices.Compact(genomes)
}

// MS returns the matching statistics of read.
func (t Text) MS(read string) []int {
	read = Normal(read)
	ms, end := make([]int, len(read)), 0
	for i := range ms {
		for end = max(end, i); end < len(read) && t.Contains(read[i:end+1]); {
			end++
		}
		ms[i] = end - i
	}
	return ms
}

// MEMs returns the bounds of the matches of read, of at least minLength
// bases, that no other match contains.
func (t Text) MEMs(read string, minLength int) [][2]int {
	var mems [][2]int
	ms := t.MS(read)
	for i, length := range ms {
		if length >= minLength && (i == 0 || ms[i-1] <= length) {
			mems = append(mems, [2]int{i, i + length})
		}
	}
	return mems
}

// Substrings returns every non-empty string that occurs, once, in order.
func (t Text) Substrings() []string {
	var all []string
	for _, acgtRun := range t {
		for i := range acgtRun.Bases {
			for j := i + 1; j <= len(acgtRun.Bases); j++ {
				all = append(all, acgtRun.Bases[i:j])
			}
		}
	}
	slices.Sort(all)
	return slices.Compact(all)
}

// Nodes returns the strings that are CDAWG nodes other than the root: those
// that no single base always precedes and no single base always follows.
func (t Text) Nodes() []string {
	return slices.DeleteFunc(t.Substrings(), func(s string) bool {
		count := len(t.Occurrences(s))
		for _, base := range "ACGT" {
			if len(t.Occurrences(string(base)+s)) == count || len(t.Occurrences(s+string(base))) == count {
				return true
			}
		}
		return false
	})
}

// AbsentWords returns the minimal absent words, in order.
func (t Text) AbsentWords() []string {
	var words []string
	for _, prefix := range append(t.Substrings(), "") {
		for _, base := range "ACGT" {
			if word := prefix + string(base); !t.Contains(word) && (prefix == "" || t.Contains(word[1:])) {
				words = append(words, word)
			}
		}
	}
	slices.Sort(words)
	return words
}
