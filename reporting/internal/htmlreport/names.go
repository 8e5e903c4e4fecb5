package htmlreport

import (
	"cmp"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
)

const compression = `(\.(gz|bgzf?|zstd?|xz|bz2|lz4))?`

func lazyPattern(pattern string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(pattern) })
}

var (
	// standardName matches the names that classify --outdir and the workflows give.
	standardName = lazyPattern(`(^|\.)(report\.txt|abundance\.tsv|presence\.tsv|summary\.json|calls\.tsv)` + compression + `$`)
	extension    = lazyPattern(`(?i)(\.(txt|tsv|tab|json|out))?` + compression + `$`)
	digits       = lazyPattern(`\d+`)
)

// kindWords are what people call each kind of file. Longer words come first.
var kindWords = map[kind][]string{
	kindCalls:     {"calls", "kraken2", "kraken", "output"},
	kindReport:    {"kreport2", "k2report", "kreport", "report"},
	kindAbundance: {"abundances", "abundance"},
	kindPresence:  {"presence"},
	kindSummary:   {"summary"},
	kindEmpty:     {"calls", "kraken2", "kraken", "output", "ms"},
}

// stem returns an input's file name without its extensions and without the word
// for its kind. Such a word makes it certain that the rest names the sample.
func (in *input) stem() (stem string, certain bool) {
	if in.holds == kindTaxa {
		return in.column, true
	}
	name := filepath.Base(in.name)
	name = name[:extension().FindStringIndex(name)[0]]
	for _, word := range kindWords[in.holds] {
		rest := len(name) - len(word)
		switch {
		case strings.EqualFold(name, word):
			return "", true
		case rest > 1 && strings.EqualFold(name[rest:], word) && isSeparator(name[rest-1]):
			return name[:rest-1], true
		}
	}
	for _, word := range kindWords[in.holds] {
		if len(name) > len(word)+1 && strings.EqualFold(name[:len(word)], word) && isSeparator(name[len(word)]) {
			return name[len(word)+1:], false
		}
	}
	return name, false
}

func isSeparator(b byte) bool { return b == '.' || b == '_' || b == '-' }

// compareNames orders names as people do, with s2 before s10.
func compareNames(a, b string) int {
	const width = 20
	key := func(name string) string {
		return digits().ReplaceAllStringFunc(strings.ToLower(name), func(number string) string {
			return strings.Repeat("0", max(width-len(number), 0)) + number
		})
	}
	return cmp.Or(cmp.Compare(key(a), key(b)), cmp.Compare(a, b))
}
