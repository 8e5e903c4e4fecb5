package pipelines

import (
	"bytes"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/dawgma/dawgma/internal/fileio/infile"
	"github.com/dawgma/dawgma/internal/testkit/fixture"
	"github.com/dawgma/dawgma/pipelines/partial"
)

const golden = "../testdata/golden/v1/"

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
	kinds := []string{"ms", "mems", "scores"}
	for i, kind := range kinds {
		_, records := plainPartial("few." + kind)
		f.Add(uint8(i), records)
	}
	f.Fuzz(func(t *testing.T, which uint8, records []byte) {
		kind, path := kinds[int(which)%len(kinds)], filepath.Join(t.TempDir(), "fuzzed")
		header, _ := plainPartial("few." + kind)
		fixture.Must(0, os.WriteFile(path, append(header, records...), 0o600))
		group := fixture.Must(partial.OpenGroup([]string{path, golden + "many." + kind}))
		defer group.Close()
		job := Job{Index: group.Index, Parameters: group.Parameters, Threads: 1, Partials: group, Output: io.Discard}
		var err error
		switch group.Kind {
		case partial.MS:
			_, err = job.MS(false)
		case partial.MEMs:
			_, err = job.MEMs(0)
		default:
			_, _, err = job.Classify(ClassifyOptions{Kraken: true, Abundances: true})
		}
		if err != nil && !strings.Contains(err.Error(), path) && !strings.Contains(err.Error(), golden+"many") {
			t.Fatalf("the error names no file: %v", err)
		}
	})
}
