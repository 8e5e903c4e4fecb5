package msengine

import (
	"github.com/dawgma/dawgma/internal/store/dictionary"
	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/mem"
)

// A guesser finds the holders of a K-mer inside a match without a look-up in the dictionary's table.
//
// It first tries the text that follows the match's first K-mer. That fails where many relatives
// differ, as they do in 16S genes and viruses, since their unitigs then lie scattered. But the reads
// of such sequence share most of their K-mers, so it next tries those that it has had to search lately.
type guesser struct {
	guesses []dictionary.Guess
	// searched is a direct-mapped cache, and missed has the K-mers of this call that it lacked.
	searched *[1 << searchedBits]searchedKmer
	missed   []missedKmer
}

const searchedBits = 16

// A searchedKmer has the genomes of a part that hold a K-mer.
type searchedKmer struct {
	kmer uint64 // It is the lesser of the K-mer and its reverse complement.
	part int32  // It is 1 more than the part's number, and 0 in an empty slot.
	set  GenomeSet
}

// A missedKmer is that of the span with some number.
type missedKmer struct {
	kmer uint64
	span int32
}

func (g *guesser) slotOf(kmer uint64) *searchedKmer {
	return &g.searched[dictionary.Hash(kmer, 0)>>(64-searchedBits)]
}

// takeGuesses gives their holders to the spans that have been guessed, or has them searched.
func (p *Part) takeGuesses(held []Holders, spans []Match) {
	right, wrong := p.g.Dictionary.CheckGuesses(p.guesses, p.g.Text, p.text, &p.prefetches)
	p.guesses = p.guesses[:0]
	if len(wrong) > 0 && p.searched == nil {
		p.searched = new([1 << searchedBits]searchedKmer)
	}
	k, first := p.g.Dictionary.K, len(p.missed)
	for _, guess := range wrong {
		at := int(guess.At)
		kmer := min(p.text.Bases.Window(at)&dna.Mask(k), p.text.Bases.Window(p.text.Opposite(at, k))&dna.Mask(k))
		p.missed = append(p.missed, missedKmer{kmer, guess.Item})
		mem.Stream(&p.prefetches, p.slotOf(kmer))
	}
	p.prefetches.Flush()
	for _, guess := range right {
		held[guess.Item] = Holders{All: storedSet(guess.Colour)}
	}
	asked := p.missed[first:]
	p.missed = p.missed[:first]
	for _, m := range asked {
		if slot := p.slotOf(m.kmer); slot.kmer == m.kmer && int(slot.part) == p.part.Number+1 {
			held[m.span] = Holders{All: slot.set}
		} else {
			p.missed = append(p.missed, m)
			p.addDescent(held, spans, m.span)
		}
	}
}

// rememberMissed puts the K-mers that have been searched into the cache. No K-mer crosses a joint, so
// their sets outlast the batch.
func (p *Part) rememberMissed(held []Holders) {
	for _, m := range p.missed {
		*p.slotOf(m.kmer) = searchedKmer{m.kmer, int32(p.part.Number + 1), held[m.span].All}
	}
	p.missed = p.missed[:0]
}
