package seqio

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"
)

// openingRecords is how many records of a file show whether it holds mates.
const openingRecords = 8

// A mateWatch warns, once, of mates that are given as single reads.
type mateWatch struct {
	current opening
	judged  bool                 // It is set once current is complete.
	earlier map[string][]opening // The keys are the stems of their first names.
	warned  bool
}

// An opening is the start of a file of single reads.
type opening struct {
	file string
	ids  [][]byte
	mate string // It is the number that the first header line gives its mate, if any.
}

// mateNumber matches the comments of Illumina's software and of ENA.
var mateNumber = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`\s[1-4]:[YN]:|/[1-4](\s|$)`) })

// see takes each batch of a file, which may end with it.
func (w *mateWatch) see(file string, b *Batch, ended bool, warn func(string)) {
	for i := 0; i < len(b.Records) && !b.Paired && len(w.current.ids) < openingRecords; i++ {
		if len(w.current.ids) == 0 {
			w.current.file = file
			w.current.mate = strings.Trim(string(mateNumber().Find(b.Records[i].header())), " \t\r/:YN")
		}
		w.current.ids = append(w.current.ids, bytes.Clone(b.Records[i].ID))
	}
	if n := len(w.current.ids); !w.warned && !w.judged && (n == openingRecords || ended && n > 0) {
		w.judged = true
		if message := w.judge(w.current); message != "" {
			w.warned = true
			warn(message)
		}
	}
	if ended {
		w.current = opening{}
		w.judged = false
	}
}

func (w *mateWatch) judge(o opening) (warning string) {
	if o.alternates() {
		return o.file + " looks like pairs whose mates alternate, but each is taken as a single read: give --interleaved"
	}
	stem := string(o.ids[0][:bytes.LastIndexAny(o.ids[0], mateSeparators)+1])
	for _, other := range w.earlier[stem] {
		for _, pair := range [][2]opening{{other, o}, {o, other}} {
			if pair[0].isFirstMateOf(pair[1]) {
				return fmt.Sprintf("the 2 files %s and %s look like mates, but are taken as single reads, so each pair counts twice: "+
					"give them as -1 and -2, or in a sample sheet as fastq_1 and fastq_2", pair[0].file, pair[1].file)
			}
		}
	}
	if w.earlier == nil {
		w.earlier = map[string][]opening{}
	}
	w.earlier[stem] = append(w.earlier[stem], o)
	return ""
}

// alternates needs two pairs, since single reads may be numbered r_1 and r_2.
func (o opening) alternates() bool {
	for i := 1; i < len(o.ids); i++ {
		if areMates(o.ids[i-1], o.ids[i]) != (i%2 == 1) {
			return false
		}
	}
	return len(o.ids) >= 4 && len(o.ids)%2 == 0
}

// isFirstMateOf takes equal names for mates only if the comments or the files' names
// agree, since simulators and renaming tools number the reads of every file alike.
func (o opening) isFirstMateOf(other opening) bool {
	switch {
	case !slices.EqualFunc(o.ids, other.ids, areMates):
		return false
	case o.mate != "" && other.mate != "":
		return o.mate < other.mate
	case len(o.ids) == 1: // They may be contig_1 and contig_2.
		return false
	}
	return !bytes.Equal(o.ids[0], other.ids[0]) || areMateFiles(o.file, other.file)
}

// areMateFiles reports whether two paths differ only in words such as R1 and R2.
func areMateFiles(first, second string) bool {
	words := func(path string) []string {
		return strings.FieldsFunc(path, func(c rune) bool { return strings.ContainsRune(mateSeparators, c) })
	}
	return first != second && slices.EqualFunc(words(first), words(second), func(one, two string) bool {
		return areMates([]byte("_"+one), []byte("_"+two))
	})
}
