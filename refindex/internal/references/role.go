package references

import (
	"regexp"
	"slices"
	"strings"

	"github.com/dawgma/dawgma/internal/index"
)

// These patterns are for descriptions in lower case.
var (
	// moleculePattern finds a kind of molecule and its name, if that follows.
	moleculePattern = regexp.MustCompile(`\b(?:(chromosome|plasmid)\b:? ?([^\s,;]*)|(segment):? ((?:[rd]na[ -]?)?[a-z0-9]+)|([rd]na)[ -]?(\d\d?[a-z]?|[a-z]\d?)\b|complete (?:genome|sequence))`)
	draftPattern    = regexp.MustCompile(`whole genome shotgun|(?:contig|scaffold)(?:_?\d|\b)`)
)

// These patterns are for ids.
var (
	// projectPattern finds the letters and version that the accessions of a WGS project share.
	projectPattern = regexp.MustCompile(`(?:^|\|)(?:NZ_)?((?:[A-Z]{4}|[A-Z]{6})\d\d)\d{6,}\b`)
	rangePattern   = regexp.MustCompile(`:c?\d+-\d+`)
)

// fillerWords are words that say nothing of the organism, and that only some records of an assembly may have.
var fillerWords = []string{
	"assembly", "circular", "complete", "dna", "genome", "genomic", "isolate", "linear", "rna", "sequence", "str.", "strain", "substr.", "unplaced",
}

// role returns what the record's header says of its place in an assembly.
func (r record) role() index.Role {
	description := strings.ToLower(string(r.description))
	// A marker gene often keeps the header of the sequence that it was cut from.
	if strings.Contains(description, "ribosomal") || rangePattern.MatchString(r.id) || r.lineageText() != "" {
		return index.Role{}
	}
	draft := draftPattern.FindStringIndex(description)
	if project := projectPattern.FindStringSubmatch(r.id); draft != nil && project != nil {
		return index.Role{Source: project[1], Molecule: index.Contig}
	}
	var role index.Role
	start := len(description)
	if found := moleculePattern.FindStringSubmatchIndex(description); found != nil {
		start = found[0]
		kind := moleculePattern.ExpandString(nil, "$1$3$5", description, found)
		name := moleculePattern.ExpandString(nil, "$2$4$6", description, found)
		role.Molecule = moleculeOf(string(kind), string(name))
	}
	// Many scaffolds may name the one chromosome that they lie on.
	if draft != nil {
		start = min(start, draft[0])
		role.Molecule = index.Contig
	}
	if role.Molecule != "" {
		role.Source = withoutFiller(description[:start])
	}
	return role
}

// moleculeOf returns the Molecule of a role, from the kind and the name that moleculePattern found. The kind is "" for
// "complete genome" or "complete sequence". That is taken for a chromosome, since many chromosomes say no more of
// themselves.
func moleculeOf(kind, name string) string {
	switch {
	case kind == "":
		return "chromosome"
	case name == "" || name == "unnamed" || slices.Contains(fillerWords, name):
		return kind
	}
	return kind + " " + name
}

// withoutFiller returns a text without its fillerWords, which leaves the words that name an organism and its strain.
func withoutFiller(text string) string {
	words := strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune(" \t,:", r) })
	words = slices.DeleteFunc(words, func(word string) bool { return slices.Contains(fillerWords, word) })
	return strings.Join(words, " ")
}
