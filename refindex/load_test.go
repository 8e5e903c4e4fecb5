package refindex_test

import (
	"errors"
	"slices"
	"testing"

	"github.com/dawgma/dawgma/internal/index"
	"github.com/dawgma/dawgma/internal/store/indexfile"
	"github.com/dawgma/dawgma/internal/testkit/fixture"
	"github.com/dawgma/dawgma/internal/testkit/oracle"
	"github.com/dawgma/dawgma/refindex"
)

// One section of an index is replaced, or left out if it becomes empty. The file
// gets right checksums, so that the fuzzer reaches what Open parses.
func FuzzLoad(f *testing.F) {
	var files []*indexfile.File
	for _, minMatch := range []int{0, 5} {
		for _, store := range stores {
			file := fixture.PrunedIndex(oracle.Named("GATTACAT", "CATTAG"), store, minMatch).Parts()[0].File
			for i, section := range file.Sections {
				f.Add(uint8(len(files)), uint8(i), section.Data)
			}
			files = append(files, file)
		}
	}
	f.Fuzz(func(t *testing.T, which, section uint8, data []byte) {
		file := files[int(which)%len(files)]
		sections := slices.Clone(file.Sections)
		at := int(section) % len(sections)
		sections[at].Data = data
		if len(data) == 0 {
			sections = slices.Delete(sections, at, at+1)
		}
		shard, err := index.Load(indexfile.New(file.Version(), sections))
		if err != nil {
			if !errors.Is(err, refindex.ErrDamaged) {
				t.Fatalf("an undocumented error: %v", err)
			}
			return
		}
		if _, err := index.NewSet([]index.Shard{shard.Shard}, []*index.Part{shard}); err != nil {
			t.Fatalf("a shard that loads is no set: %v", err)
		}
	})
}
