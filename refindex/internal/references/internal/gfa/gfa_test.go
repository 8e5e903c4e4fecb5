package gfa

import (
	"fmt"
	"strings"
	"testing"

	"github.com/dawgma/dawgma/internal/testkit/errtest"
)

const segments = "S\t1\tACGG\nS\tb\tTN\tLN:i:2\r\nS\t3\t*\nL\t1\t+\tb\t-\t0M\n"

func spelled(text string) (paths string, err error) {
	err = Each(strings.NewReader(text), func(int) error { return nil }, func(name string, bases []byte) error {
		paths += fmt.Sprintf("%s=%s ", name, bases)
		return nil
	})
	return paths, err
}

func TestPathsAndWalksAreSpelledOut(t *testing.T) {
	text := "H\tVN:Z:1.1\nP\tp\t1+,b-,1-\t4M,2M,4M\n" + segments + "W\ts\t1\tchr\t0\t6\t<b>1\nW\ts\t2\tchr\t7\t11\t>1"
	if got, err := spelled(text); !Starts([]byte(text)) || got != "p=ACGGNACCGT s#1#chr=NAACGG s#2#chr:7-11=ACGG " {
		t.Errorf("got %q and %v", got, err)
	}
	for lines, want := range map[string]string{
		"": "without paths", "P\tp\t1+,3+\t*": `segment "3"`, "P\tp\t1+,9+\t*": `line 5: the path "p"`, "P\tp\t1+,b": "no strand",
		"P\tp\t1+,b+\t2M": "overlap", "L\t1\t+\tb\t+\t31M\nP\tp\t1+\t*": "line 5: the segments", "W\ts\t1": "only 3 fields",
	} {
		_, err := spelled(segments + lines)
		errtest.Want(t, err, want)
	}
}

func FuzzEach(f *testing.F) {
	f.Add(segments + "P\tp\t1+,b-\t*\nW\ts\t1\tc\t0\t6\t<b>1")
	f.Fuzz(func(t *testing.T, text string) {
		if paths, err := spelled(text); err == nil && paths == "" {
			t.Error("a graph without paths was accepted")
		}
	})
}
