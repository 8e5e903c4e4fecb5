package indexfile

import (
	"bytes"
	"errors"
	"reflect"
	"testing"
)

func encode(t testing.TB, sections ...Section) []byte {
	t.Helper()
	var out bytes.Buffer
	if n, err := New(Version, sections).WriteTo(&out); err != nil || int(n) != out.Len() {
		t.Fatalf("wrote %d of %d bytes: %v", n, out.Len(), err)
	}
	return out.Bytes()
}

func decode(data []byte) (*File, error) {
	f, err := Parse(data)
	if err != nil {
		return nil, err
	}
	return f, f.Verify(func(string) bool { return true }, nil)
}

var small = []Section{{"a", []byte("abc")}, {"empty", []byte{}}, {"b", bytes.Repeat([]byte{7}, 2*unit)}}

func TestRoundTripOfSeveralChunks(t *testing.T) {
	sections := append([]Section{{"large", bytes.Repeat([]byte("12345"), chunkSize/2)}}, small...)
	data := encode(t, sections...)
	if f, err := decode(data); err != nil || !reflect.DeepEqual(f.Sections, sections) || f.Checksum() != New(Version, sections).Checksum() {
		t.Fatalf("the sections did not come back: %v", err)
	}
	data[2*chunkSize+1000]++
	if _, err := decode(data); !errors.Is(err, ErrDamaged) {
		t.Fatalf("damage in the last chunk gave %v", err)
	}
}

func TestEveryByteAndEveryCutIsNoticed(t *testing.T) {
	data := encode(t, small...)
	for at := range data {
		want := ErrDamaged
		if at < len(magic) {
			want = ErrNotIndex
		} else if at < len(magic)+4 {
			want = ErrVersion
		}
		changed := bytes.Clone(data)
		changed[at] ^= 0x10
		if _, err := decode(changed); !errors.Is(err, want) {
			t.Errorf("a change at %d gave %v, want %v", at, err, want)
		}
		if _, err := decode(data[:at]); !errors.Is(err, ErrDamaged) {
			t.Errorf("a cut at %d gave %v", at, err)
		}
	}
	if _, err := decode(append(data, 0)); !errors.Is(err, ErrDamaged) {
		t.Errorf("a byte too many gave %v", err)
	}
}

// The header's checksum is mended, so that the fuzzer gets past it to the table.
func FuzzParse(f *testing.F) {
	f.Add(encode(f, small...))
	f.Fuzz(func(t *testing.T, data []byte) {
		if data = bytes.Clone(data); len(data) >= unit && int(le.Uint32(data[12:])) < len(data)/unit {
			le.PutUint64(data[16:], uint64(len(data)))
			le.PutUint64(data[checksumAt:], headerChecksum(data[:unit*(1+le.Uint32(data[12:]))]))
		}
		if _, err := decode(data); err != nil && !errors.Is(err, ErrDamaged) && !errors.Is(err, ErrNotIndex) && !errors.Is(err, ErrVersion) {
			t.Fatalf("an undocumented error: %v", err)
		}
	})
}
