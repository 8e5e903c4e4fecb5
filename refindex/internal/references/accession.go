package references

import (
	"regexp"
	"strings"
)

var assemblyPattern = regexp.MustCompile(`GC[AF]_\d+\.\d+`)

// AssemblyAccession returns the accession of an assembly within a name, or "".
func AssemblyAccession(name string) string { return assemblyPattern.FindString(name) }

// accessionIn finds an accession that is a whole id, or a field of one such as
// "gi|1|ref|NC_1.2|". It may be followed by a range, as in "NC_1.2:5-9" or
// SILVA's "AB1.5.9". Both results are "" if there is none.
func accessionIn(id string) (versioned, bare string) {
	for field := range strings.SplitSeq(id, "|") {
		field, _, _ = strings.Cut(field, ":")
		bare, version, _ := strings.Cut(field, ".")
		number := strings.TrimLeft(bare, "ABCDEFGHIJKLMNOPQRSTUVWXYZ_")
		if number != bare && isDigits(number) && strings.Trim(version, "0123456789.") == "" {
			return field, bare
		}
	}
	return "", ""
}

func isDigits(text string) bool { return text != "" && strings.Trim(text, "0123456789") == "" }

// recordKeys returns the names under which a map may list a record, best first.
func recordKeys(id string) []string {
	original := withoutCopyNumber(id)
	versioned, bare := accessionIn(original)
	return []string{id, original, versioned, bare}
}

// genomeKeys returns the names under which a map may list a whole file.
func genomeKeys(name string) []string {
	versioned, bare := accessionIn(AssemblyAccession(name))
	return []string{name, versioned, bare}
}

func addKeys(wanted map[string]bool, keys ...string) {
	for _, key := range keys {
		if key != "" {
			wanted[key] = true
		}
	}
}
