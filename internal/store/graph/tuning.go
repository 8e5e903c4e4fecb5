package graph

// A Store names a label store.
type Store int

// The label stores. Auto takes the grammar if the text would be much of the index.
const (
	Auto Store = iota
	Packed
	Grammar
)

// A Tuning overrides the choices that a build makes from the size of its text.
// Each field may be 0 for its default. Tests set them to reach, on small data,
// the paths that large data takes.
type Tuning struct {
	Store Store
	// These set the fields of the same names in Shape.
	WordBytes, LengthBits, EntryLength, HeadedLength int
	// LiteralArc and LiteralRule are the longest label and rule that a grammar inlines.
	LiteralArc, LiteralRule int
	// MinimizerLength and MostPlaces shape the dictionary of a pruned index.
	MinimizerLength, MostPlaces int
	// Coarse gives a pruned graph a coarse dictionary. Compact, as for a database's parts, does so
	// only where that saves much.
	Compact, Coarse bool
	// SeedSpacing makes seeds of about one in so many (K−1)-mers of a pruned index, whatever its
	// genomes share. If it is negative, there are none.
	SeedSpacing int
	// TextOffset, a multiple of 32, leaves that many unused positions before the text.
	TextOffset int
}
