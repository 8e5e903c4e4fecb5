package seqio

import (
	"slices"
	"testing"
)

// withTags returns a BAM record of no bases.
func withTags(tags string) *Record {
	return &Record{bam: slices.Concat(make([]byte, bamNameAt), []byte(tags))}
}

func TestTagsAreFoundInBAMAndInText(t *testing.T) {
	for tags, want := range map[string]string{
		"dxc\xff": "-1", "dxs\xff\xff": "-1", "dxi\xff\xff\xff\xff": "-1", "dxC\x01": "1", "dxi\xff": "", "dxZ\x01\x00": "",
		"RGZdxc\xff\x00": "", "mvBc\x04\x00\x00\x00dxc\xffqsf1234dxC\x01": "1", "COZqs:i:9 dx:i:-1\x00": "-1",
	} {
		if got := withTags(tags).tag("dx:i:"); string(got) != want {
			t.Errorf("%q: got %q, want %q", tags, got, want)
		}
	}
	for raw, want := range map[string]string{"@a dx:i:-1\r\n": "-1", ">a\tdx:i:1\tb\n": "1", "@a idx:i:1\n": "", "@a idx:i:1 dx:i:-1\n": "-1", "@a dx:i:12\n": "12", "@a\nA\n+ dx:i:1\nI\n": ""} {
		if got := (&Record{Raw: []byte(raw)}).tag("dx:i:"); string(got) != want {
			t.Errorf("%q: got %q, want %q", raw, got, want)
		}
	}
}

func TestTagsOfAHeaderLineStayTags(t *testing.T) {
	for header, want := range map[string]string{
		"\tBC:Z:kit barcode01\tdx:i:-1\tML:B:C,3,250\r": "BCZkit barcode01\x00dxc\xffMLBC\x02\x00\x00\x00\x03\xfa",
		"\tMM:Z:\tML:B:C":                  "MMZ\x00MLBC\x00\x00\x00\x00",
		" 1:N:0:ACGT":                      "COZ1:N:0:ACGT\x00",
		" ch=1\tqs:i:9\tqs:i:8\tdx:i:many": "qsC\x09COZch=1 qs:i:8 dx:i:many\x00",
	} {
		if got := (&Record{ID: []byte("a"), Raw: []byte("@a" + header + "\n")}).appendTags(nil); string(got) != want {
			t.Errorf("%q: got %q, want %q", header, got, want)
		}
	}
}

func FuzzTags(f *testing.F) {
	f.Add("mvBc\x01\x00\x00\x00xCOZ dx:i:1\x00dxc\xff")
	f.Add("ML:B:C,1,2\tqs:f:1.5\tx")
	f.Fuzz(func(t *testing.T, text string) {
		withTags(text).barcode()
		encoded := (&Record{ID: []byte("a"), Raw: []byte("@a " + text + "\n")}).appendTags(nil)
		for len(encoded) > 0 {
			size := 3 + bamValueSize(encoded[2], encoded[3:])
			if size == 3 || size > len(encoded) {
				t.Fatalf("%q is no tag", encoded)
			}
			encoded = encoded[size:]
		}
	})
}
