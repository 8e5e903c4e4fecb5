package references

import (
	"cmp"
	"regexp"
	"slices"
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

// firstWordMark makes a second key for a map's row whose id has spaces: the id's first word, and then this mark. Only a
// record whose whole header is that one word looks up such a key, so records that merely start alike do not match the
// row.
const firstWordMark = " "

// recordKeys returns the names under which a map may list a record, best first.
func recordKeys(r record) []string {
	original := withoutCopyNumber(r.id)
	versioned, bare := accessionIn(original)
	keys := []string{original + firstWordMark, r.id, original, versioned, bare}
	if len(r.description) > 0 {
		keys[0] = strings.Join(strings.Fields(r.header()), " ")
	}
	if taxid, _, found := strings.Cut(original, ":"); found && isDigits(taxid) { // Emu's ids start with a taxid and a colon.
		keys = append(keys, taxid)
	}
	if isolate := r.gisaidAccession(); isolate != "" { // Pangolin's tables have '_' for each space of the header.
		name, _, _ := strings.Cut(r.header(), "|")
		keys = append(keys, isolate, name, strings.ReplaceAll(r.header(), " ", "_"))
	}
	return keys
}

var gisaidPattern = regexp.MustCompile(`EPI_ISL_\d+`)

// gisaidAccession returns GISAID's accession of the isolate in the record's header, or "".
func (r record) gisaidAccession() string {
	return cmp.Or(gisaidPattern.FindString(r.id), string(gisaidPattern.Find(r.description)))
}

// genomeKeys returns the names under which a map may list a whole genome. GenBank's and RefSeq's accessions of
// an assembly stand for each other.
func genomeKeys(name string) []string {
	versioned, bare := accessionIn(AssemblyAccession(name))
	return []string{name, versioned, bare, otherArchive.Replace(versioned), otherArchive.Replace(bare)}
}

var otherArchive = strings.NewReplacer("GCA_", "GCF_", "GCF_", "GCA_")

// keys returns the names under which a map may list the source's genome, best first. For a group, its own name is
// followed by the sample of a PanSN name, and then by the name of its file.
func (s source) keys() []string {
	if s.fileName == "" {
		return genomeKeys(s.Name)
	}
	sample, _, _ := strings.Cut(s.Name, "#")
	return slices.Concat(genomeKeys(s.Name), genomeKeys(sample), genomeKeys(s.fileName))
}

func addKeys(wanted map[string]bool, keys ...string) {
	for _, key := range keys {
		if key != "" {
			wanted[key] = true
		}
	}
}
