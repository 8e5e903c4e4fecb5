package graph

import "math/bits"

// ChanceLength returns the length up to which a text of the given number of
// symbols matches a read by chance: the least C with symbols <= 4^(C-1).
func ChanceLength(symbols int) int { return (bits.Len(uint(max(symbols, 1)-1))+1)/2 + 1 }

// MatchExcess is how much longer than the chance length a match must be to count
// in a call. A chance match of that length starts at no more than 1 base in 65,536.
const MatchExcess = 7

// DefaultMinLength returns the length of the shortest match that counts, in an index
// with the given MinMatch.
func DefaultMinLength(symbols, minMatch int) int {
	return max(ChanceLength(symbols)+MatchExcess, minMatch)
}

// AutoMinMatch returns the largest odd length that loses no match that counts.
func AutoMinMatch(symbols int) int { return (ChanceLength(symbols)+MatchExcess-1)/2*2 + 1 }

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
	// Compact gives a pruned graph the smaller layout of a database's parts.
	// Coarse gives it a coarse dictionary, which Compact does only where that saves much.
	Compact, Coarse bool
	// TextOffset, a multiple of 32, leaves that many unused positions before the text.
	TextOffset int
}

// A Tuner lets refindex.Builder carry a Tuning without exporting it.
type Tuner struct{ tuning Tuning }

func (t *Tuner) unwrap() *Tuning { return &t.tuning }

// TuningOf returns the tuning of a value that embeds a Tuner.
func TuningOf(holder interface{ unwrap() *Tuning }) *Tuning { return holder.unwrap() }
