package seqio

import (
	"slices"
	"testing"
)

// withTags returns a BAM record of no bases.
func withTags(tags string) *Record {
	return &Record{bam: slices.Concat(make([]byte, bamNameAt), []byte(tags))}
}

func TestDuplexTag(t *testing.T) {
	for tags, want := range map[string]int{
		"dxc\xff": -1, "dxs\xff\xff": -1, "dxi\xff\xff\xff\xff": -1, "dxC\x01": 1, "dxi\xff": 0, "dxZ\x01\x00": 0,
		"RGZdxc\xff\x00": 0, "mvBc\x04\x00\x00\x00dxc\xffqsf1234dxC\x01": 1, "COZqs:i:9 dx:i:-1\x00": -1,
	} {
		if got, _ := withTags(tags).duplexTag(); got != want {
			t.Errorf("%q: got %d, want %d", tags, got, want)
		}
	}
	for raw, want := range map[string]int{"@a dx:i:-1\r\n": -1, ">a\tdx:i:1\tb\n": 1, "@a idx:i:1\n": 0, "@a idx:i:1 dx:i:-1\n": -1, "@a dx:i:12\n": 0, "@a\nA\n+ dx:i:1\nI\n": 0} {
		if got, _ := (&Record{Raw: []byte(raw)}).duplexTag(); got != want {
			t.Errorf("%q: got %d, want %d", raw, got, want)
		}
	}
}

func FuzzDuplexTag(f *testing.F) {
	f.Add("mvBc\x01\x00\x00\x00xCOZ dx:i:1\x00dxc\xff")
	f.Fuzz(func(t *testing.T, tags string) {
		if value, found := withTags(tags).duplexTag(); value != 0 && !found {
			t.Errorf("got %d from no tag", value)
		}
	})
}
