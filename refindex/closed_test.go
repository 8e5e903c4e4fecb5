package refindex_test

import (
	"errors"
	"fmt"
	"io"
	"iter"
	"strings"
	"testing"

	"github.com/dawgma/dawgma/internal/testkit/fixture"
	"github.com/dawgma/dawgma/internal/testkit/oracle"
	"github.com/dawgma/dawgma/msengine"
	"github.com/dawgma/dawgma/refindex"
)

// outcome returns the error that use returns or panics with.
func outcome(use func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			var isError bool
			if err, isError = cause.(error); !isError {
				err = fmt.Errorf("%v", cause)
			}
		}
	}()
	return use()
}

func errorOf[T any](_ T, err error) error { return err }

// drain runs through values, and calls between after each.
func drain[T any](values iter.Seq[T], between func()) error {
	for range values {
		between()
	}
	return nil
}

// An openIndex is a mapped index, and the values that go on referring to it.
type openIndex struct {
	*refindex.Index
	repeat  []byte // It occurs twice, and is a node with long arcs.
	reads   msengine.Reads
	engine  *msengine.Engine
	matches *msengine.Lists[msengine.Match]
	arc     refindex.Arc
}

func newOpenIndex(t *testing.T, minMatch int) *openIndex {
	t.Helper()
	repeat := oracle.Random(oracle.Seeded(1), "ACGT", 40)
	genomes := oracle.Named(repeat+strings.Repeat("AG", 30), repeat+strings.Repeat("CA", 30))
	x := &openIndex{Index: fixture.PrunedShards(t, genomes, 1, minMatch), repeat: []byte(repeat)}
	x.reads.Add(x.repeat, nil)
	x.engine = fixture.Must(msengine.New(x.Index))
	x.matches = x.engine.MEMs(&x.reads, 20)
	x.arc = fixture.Must(x.Arcs(x.repeat))[0]
	return x
}

// iterators returns a function for each iterator, which runs through it.
func (x *openIndex) iterators(between func()) map[string]func() error {
	located := fixture.Must(x.Locate(x.repeat, refindex.Lexicographic))
	occurrences := x.engine.Occurrences(x.matches.At(0)[0])
	backward := x.arc.Backward()
	uses := map[string]func() error{
		"Locate's iterator":      func() error { return drain(located, between) },
		"Occurrences's iterator": func() error { return drain(occurrences, between) },
		"Backward's iterator":    func() error { return drain(backward, between) },
	}
	if x.Catalog().MinMatch == 0 {
		words := fixture.Must(x.AbsentWords(1, 9))
		uses["AbsentWords's iterator"] = func() error { return drain(words, between) }
	}
	return uses
}

func TestEveryUseAfterCloseGivesErrClosed(t *testing.T) {
	for _, minMatch := range []int{0, 11} {
		x := newOpenIndex(t, minMatch)
		match := x.matches.At(0)[0]
		uses := x.iterators(func() {})
		for name, use := range map[string]func() error{
			"Count":         func() error { return errorOf(x.Count(x.repeat), nil) },
			"Locate":        func() error { return errorOf(x.Locate(x.repeat, refindex.Frequency)) },
			"AbsentWords":   func() error { return errorOf(x.AbsentWords(1, 9)) },
			"Arcs":          func() error { return errorOf(x.Arcs(x.repeat)) },
			"Contigs":       func() error { return errorOf(x.Contigs("g0000")) },
			"Extract":       func() error { return errorOf(x.Extract(nil, "g0000", 0, 0, 9)) },
			"WriteTo":       func() error { return errorOf(x.WriteTo(io.Discard)) },
			"Arc.Len":       func() error { return errorOf(x.arc.Len(), nil) },
			"Arc.Label":     func() error { return errorOf(x.arc.Label(), nil) },
			"a new engine":  func() error { return errorOf(msengine.New(x.Index)) },
			"MS":            func() error { return errorOf(x.engine.MS(&x.reads), nil) },
			"MEMs":          func() error { return errorOf(x.engine.MEMs(&x.reads, 20), nil) },
			"Engine.Count":  func() error { return errorOf(x.engine.Count(match), nil) },
			"AppendGenomes": func() error { return errorOf(x.engine.AppendGenomes(nil, match), nil) },
		} {
			uses[name] = use
		}
		fixture.Must(0, x.Close())
		for name, use := range uses {
			if err := outcome(use); !errors.Is(err, refindex.ErrClosed) {
				t.Errorf("MinMatch %d: %s gave %v", minMatch, name, err)
			}
		}
		if err := errors.Join(x.WriteSet(io.Discard), x.Close()); err != nil || x.Catalog().Genomes[1].Name != "g0001" {
			t.Errorf("MinMatch %d: the catalog did not outlast Close: %v", minMatch, err)
		}
	}
}

func TestCloseInsideALoopGivesErrClosed(t *testing.T) {
	for _, minMatch := range []int{0, 11} {
		for name := range newOpenIndex(t, minMatch).iterators(nil) {
			x := newOpenIndex(t, minMatch)
			use := x.iterators(func() { fixture.Must(0, x.Close()) })[name]
			if err := outcome(use); !errors.Is(err, refindex.ErrClosed) {
				t.Errorf("MinMatch %d: %s gave %v", minMatch, name, err)
			}
		}
	}
}
