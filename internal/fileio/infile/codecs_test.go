package infile

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/biogo/hts/bgzf"
	"github.com/dsnet/compress/bzip2"
	"github.com/klauspost/compress/zstd"
	"github.com/pierrec/lz4/v4"
	"github.com/ulikunitz/xz"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// compressors use small blocks or flush often, so that short samples have
// inner boundaries to be cut at.
var compressors = map[string]func(io.Writer) io.WriteCloser{
	"gzip": func(w io.Writer) io.WriteCloser { return gzip.NewWriter(w) },
	"bgzf": func(w io.Writer) io.WriteCloser { return bgzf.NewWriter(w, 1) },
	"zstd": func(w io.Writer) io.WriteCloser {
		return must(zstd.NewWriter(w, zstd.WithZeroFrames(true), zstd.WithWindowSize(4096)))
	},
	"bzip2": func(w io.Writer) io.WriteCloser { return must(bzip2.NewWriter(w, &bzip2.WriterConfig{Level: 1})) },
	"xz": func(w io.Writer) io.WriteCloser {
		return must(xz.WriterConfig{DictCap: 4096, BlockSize: 200}.NewWriter(w))
	},
	"lz4": func(w io.Writer) io.WriteCloser {
		z := lz4.NewWriter(w)
		return must(z, z.Apply(lz4.BlockSizeOption(lz4.Block64Kb)))
	},
}

func compress(format string, data []byte) []byte {
	var out bytes.Buffer
	w := compressors[format](&out)
	started := false
	for piece := range slices.Chunk(data, max(100, len(data)/3)) {
		if f, ok := w.(interface{ Flush() error }); ok && started {
			must(0, f.Flush())
		}
		must(w.Write(piece))
		started = true
	}
	must(0, w.Close())
	return out.Bytes()
}

func sample(size int) []byte {
	random := rand.New(rand.NewPCG(1, uint64(size)))
	data := make([]byte, size)
	for i := range data {
		data[i] = "ACGTACGTACGTACG\n"[random.IntN(16)]
	}
	return data
}

func decodeAll(src io.Reader) ([]byte, error) {
	return decodeWith(src, Options{})
}

func decodeWith(src io.Reader, options Options) ([]byte, error) {
	file := must(FromReader(src, "in", options))
	defer func() { must(0, file.Close()) }()
	return io.ReadAll(file)
}

func TestEveryMemberIsRead(t *testing.T) {
	long, short := sample(5000), sample(300)
	for format := range compressors {
		for _, members := range [][][]byte{{long}, {nil}, {nil, nil}, {long, short}, {nil, short, nil, long}} {
			var packed []byte
			for _, member := range members {
				packed = append(packed, compress(format, member)...)
			}
			got, err := decodeAll(iotest.OneByteReader(bytes.NewReader(packed)))
			if want := slices.Concat(members...); err != nil || !bytes.Equal(got, want) {
				t.Errorf("%s, %d members: got %d bytes and %v, want %d", format, len(members), len(got), err, len(want))
			}
		}
	}
}

func TestGzipAndBGZFMix(t *testing.T) {
	const endBlockBytes = 28
	data := sample(300)
	plain, blocked := compress("gzip", data), compress("bgzf", data)
	for _, packed := range [][]byte{slices.Concat(plain, blocked), slices.Concat(blocked, plain)} {
		if got, err := decodeAll(bytes.NewReader(packed)); err != nil || !bytes.Equal(got, slices.Concat(data, data)) {
			t.Errorf("got %d bytes and %v", len(got), err)
		}
	}
	cut := blocked[:len(blocked)-endBlockBytes]
	for _, packed := range [][]byte{cut, slices.Concat(plain, cut), slices.Concat(cut, plain)} {
		if _, err := decodeAll(bytes.NewReader(packed)); !errors.Is(err, errNoEndBlock) {
			t.Errorf("without the end block: %v", err)
		}
	}
}

func TestCutAtEveryOffset(t *testing.T) {
	for format := range compressors {
		t.Run(format, func(t *testing.T) {
			member := compress(format, sample(300))
			packed := slices.Concat(member, member)
			for size := 1; size < len(packed); size++ {
				if size == len(member) {
					continue // a whole file
				}
				got, err := decodeAll(bytes.NewReader(packed[:size]))
				if err == nil || !strings.Contains(err.Error(), "truncated") || errors.Is(err, io.EOF) {
					t.Errorf("cut at %d of 2 x %d: got %d bytes and %v", size, len(member), len(got), err)
				}
			}
		})
	}
}

func TestDamageAtEveryOffset(t *testing.T) {
	data := sample(300)
	for format := range compressors {
		t.Run(format, func(t *testing.T) {
			packed := slices.Concat(compress(format, data), compress(format, data))
			for at := range packed {
				damaged := bytes.Clone(packed)
				damaged[at] ^= 1 << (at % 4)
				// Some bytes, such as a timestamp, do not affect the content.
				got, err := decodeAll(bytes.NewReader(damaged))
				if err == nil && !bytes.Equal(got, slices.Concat(data, data)) {
					t.Errorf("damage at %d of %d: got %d wrong bytes and no error", at, len(packed), len(got))
				}
			}
		})
	}
}

func TestTextNearAMagicNumberIsPlain(t *testing.T) {
	for _, text := range []string{"BZ1,a.fq\n", "Bah\n", "(x)\n", "P*M,1\n", "PATH\n", "A"} {
		if got, err := decodeAll(strings.NewReader(text)); err != nil || string(got) != text {
			t.Errorf("%q: got %q and %v", text, got, err)
		}
	}
}

func TestSourceErrorsSurvive(t *testing.T) {
	broken := errors.New("the disk failed")
	for format := range compressors {
		src := io.MultiReader(bytes.NewReader(compress(format, sample(300))), iotest.ErrReader(broken))
		if _, err := decodeAll(src); err == nil {
			t.Errorf("%s: no error", format)
		}
	}
}

func TestOnlyPaddingMayFollowGzip(t *testing.T) {
	const endBlockBytes = 28
	data, zeros := sample(300), make([]byte, 200_000)
	plain, blocked := compress("gzip", data), compress("bgzf", data)
	cut := blocked[:len(blocked)-endBlockBytes]
	// This member has razip's extra field, and its index has one block.
	razf := slices.Concat([]byte(gzipMagic+"\x04"), plain[4:10], []byte("\x07\x00RAZF\x01\x80\x00"), plain[10:],
		[]byte{0, 0, 0, 1}, bytes.Repeat([]byte{7}, 8+4+16))
	for name, test := range map[string]struct {
		packed []byte
		copies int
		fault  error
	}{
		"one zero":              {slices.Concat(plain, zeros[:1]), 1, nil},
		"zeros":                 {slices.Concat(plain, zeros), 1, nil},
		"zeros after BGZF":      {slices.Concat(blocked, zeros), 1, nil},
		"zeros between members": {slices.Concat(plain, zeros, plain), 2, nil},
		"a line end":            {slices.Concat(plain, []byte("\r\n")), 1, nil},
		"razip's index":         {slices.Concat(razf, plain), 2, nil},
		"reads after razip":     {slices.Concat(razf, []byte("@r\n")), 1, errTrailingBytes},
		"plain reads":           {slices.Concat(plain, []byte("\n@r\nA\n+\nI\n")), 1, errTrailingBytes},
		"an index":              {slices.Concat(blocked, zeros[:3], []byte("index")), 1, errTrailingBytes},
		"no end block":          {cut, 1, errNoEndBlock},
		"gzip after a cut":      {slices.Concat(cut, plain), 1, errNoEndBlock},
		"a cut after gzip":      {slices.Concat(plain, cut), 2, errNoEndBlock},
	} {
		got, err := decodeAll(bytes.NewReader(test.packed))
		if !errors.Is(err, test.fault) || !bytes.Equal(got, bytes.Repeat(data, test.copies)) {
			t.Errorf("%s: got %d bytes and %v, want %v", name, len(got), err, test.fault)
		}
	}
}

func TestSkippableFramesFirst(t *testing.T) {
	data := sample(300)
	for _, format := range []string{"zstd", "lz4"} {
		for first := range byte(16) {
			frame := append([]byte{0x50 + first}, "\x2a\x4d\x18\x03\x00\x00\x00abc"...)
			packed := slices.Concat(frame, frame, compress(format, data))
			if got, err := decodeAll(bytes.NewReader(packed)); err != nil || !bytes.Equal(got, data) {
				t.Errorf("%s after frame %d: got %d bytes and %v", format, first, len(got), err)
			}
			for size := 1; size <= 2*len(frame); size++ {
				if _, err := decodeAll(bytes.NewReader(packed[:size])); !errors.Is(err, io.ErrUnexpectedEOF) {
					t.Errorf("%s after frame %d, cut at %d: %v", format, first, size, err)
				}
			}
		}
	}
}

func TestLargeGzipMembersOnSeveralThreads(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	want := make([]byte, 12<<20)
	for i := range want {
		want[i] = "ACGTNacgt\n"[rng.IntN(10)]
	}
	packed := slices.Concat(compress("gzip", want[:9<<20]), compress("gzip", nil), make([]byte, 100), compress("gzip", want[9<<20:]))
	options := Options{Threads: func() int { return 4 }}
	if got, err := decodeWith(bytes.NewReader(packed), options); err != nil || !bytes.Equal(got, want) {
		t.Errorf("got %d of %d bytes, and %v", len(got), len(want), err)
	}
	for range 5 {
		at := rng.IntN(len(packed) / 2)
		got, err := decodeWith(bytes.NewReader(packed[:at]), options)
		if !errors.Is(err, io.ErrUnexpectedEOF) || !bytes.HasPrefix(want, got) || len(got) < 2*at-100 {
			t.Errorf("cut at %d: got %d bytes and %v", at, len(got), err)
		}
		damaged := bytes.Clone(packed)
		damaged[at] ^= 4
		if _, err := decodeWith(bytes.NewReader(damaged), options); err == nil {
			t.Errorf("damage at %d passed", at)
		}
	}
}

// hasReservedFlag reports whether a gzip header sets a bit that RFC 1952 says to refuse. compress/gzip ignores those.
func hasReservedFlag(packed []byte) bool {
	headers := bytes.Split(packed, []byte("\x1f\x8b\x08"))[1:]
	return slices.ContainsFunc(headers, func(rest []byte) bool { return len(rest) > 0 && rest[0] >= 1<<5 })
}

// FuzzGzip checks the members' frames against compress/gzip. That library refuses padding.
func FuzzGzip(f *testing.F) {
	f.Add(slices.Concat(compress("gzip", sample(300)), compress("bgzf", sample(200)), compress("gzip", nil)))
	f.Fuzz(func(t *testing.T, packed []byte) {
		members, err := gzip.NewReader(bytes.NewReader(packed))
		if err != nil || startsBGZFBlock(bufio.NewReader(bytes.NewReader(packed))) {
			return
		}
		want, wantErr := io.ReadAll(members)
		got, err := decodeAll(bytes.NewReader(packed))
		if (err != nil && hasReservedFlag(packed) || errors.Is(err, errNoEndBlock)) && bytes.HasPrefix(want, got) {
			return
		}
		if !bytes.HasPrefix(got, want) || wantErr == nil && (err != nil || len(got) > len(want)) || wantErr == gzip.ErrChecksum && err == nil {
			t.Errorf("got %d bytes and %v, want %d and %v", len(got), err, len(want), wantErr)
		}
	})
}

// zstd --long=30 writes a window of 1 GiB, which the decoder refuses unless it is told otherwise.
func TestAZstdFrameWithALargeWindowIsRead(t *testing.T) {
	file := must(FromReader(strings.NewReader("\x28\xb5\x2f\xfd\x00\xa0\x21\x00\x00ACGT"), "in", Options{}))
	if text, err := io.ReadAll(file); string(text) != "ACGT" || err != nil {
		t.Errorf("got %q and %v", text, err)
	}
	must(0, file.Close())
}
