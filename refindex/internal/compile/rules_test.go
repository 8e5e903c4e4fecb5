package compile_test

import (
	"testing"

	"github.com/dawgma/dawgma/internal/store/grammar"
	"github.com/dawgma/dawgma/internal/testkit/fixture"
	"github.com/dawgma/dawgma/internal/testkit/oracle"
)

// A walk takes constant time a leaf only if every symbol that it enters has two
// items or more.
func TestEverySymbolOfTheGrammarBranches(t *testing.T) {
	ownParts := 0
	for name, genomes := range oracle.Cases(44, 40) {
		g := fixture.Graph(genomes, fixture.Tunings["bare grammar"]).Grammar
		for rule := range g.Rules.Len() - 1 {
			from, to := g.Rules.Span(rule)
			if to-from < 2 {
				t.Fatalf("%s: rule %d has %d items", name, rule, to-from)
			}
			for i := from; i < to; i++ {
				node, isOwn := grammar.Item(g.Items.At(i)).OwnPartOf()
				if !isOwn {
					continue
				}
				ownParts++
				// An own part is all of its node's rule but the last item.
				if first, end := g.Rules.Span(node); end-1-first < 2 {
					t.Fatalf("%s: rule %d uses the own part of node %d, which does not branch", name, rule, node)
				}
			}
		}
	}
	if ownParts == 0 {
		t.Fatal("no rule uses an own part")
	}
}
