package pipelines

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/dawgma/dawgma/internal/fileio/infile"
	"github.com/dawgma/dawgma/internal/testkit/fixture"
)

const golden = "../testdata/golden/"

// plainPartial returns the lines before a partial result's records, and the rest.
func plainPartial(name string) (header, records []byte) {
	file := fixture.Must(infile.Open(golden + name))
	data := fixture.Must(io.ReadAll(file))
	fixture.Must(0, file.Close())
	records = bytes.SplitN(data, []byte("\n"), 3)[2]
	return data[: len(data)-len(records) : len(data)-len(records)], records
}

// Whatever one shard's records hold, a merge gives rows or an error of its own.
func FuzzMergeRecords(f *testing.F) {
	kinds := []string{"v1/%s.ms", "v1/%s.mems", "v1/%s.scores", "v2/%s.sketched", "v3/%s.scores", "v4/%s.scores", "v5/%s.scores"}
	for i, kind := range kinds {
		_, records := plainPartial(fmt.Sprintf(kind, "few"))
		f.Add(uint8(i), records)
	}
	f.Fuzz(func(t *testing.T, which uint8, records []byte) {
		kind, path := kinds[int(which)%len(kinds)], filepath.Join(t.TempDir(), "fuzzed")
		header, _ := plainPartial(fmt.Sprintf(kind, "few"))
		fixture.Must(0, os.WriteFile(path, append(header, records...), 0o600))
		partials := fixture.Must(OpenPartials(path, golden+fmt.Sprintf(kind, "many")))
		var err error
		switch partials.Query {
		case "ms":
			_, err = MS(t.Context(), partials.Index, partials, io.Discard, MSOptions{Threads: 1})
		case "mems":
			_, err = MEMs(t.Context(), partials.Index, partials, io.Discard, MEMsOptions{Threads: 1})
		default:
			_, err = Classify(t.Context(), partials.Index, partials, io.Discard, ClassifyOptions{Threads: 1, Format: Kraken, Outputs: []Output{{Content: AbundanceTable, To: io.Discard}}, Composition: !strings.HasPrefix(kind, "v1")})
		}
		if err != nil && !strings.Contains(err.Error(), path) && !strings.Contains(err.Error(), "/many.") {
			t.Fatalf("the error names no file: %v", err)
		}
	})
}
