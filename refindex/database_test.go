package refindex_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/dawgma/dawgma/internal/index"
	"github.com/dawgma/dawgma/internal/testkit/fixture"
	"github.com/dawgma/dawgma/internal/testkit/oracle"
	"github.com/dawgma/dawgma/refindex"
)

// answers returns all that an index says of its genomes, and of parts of them.
func answers(index *refindex.Index, genomes []oracle.Genome) (all []any) {
	all = append(all, index.Catalog().Genomes, index.Catalog().Tree.Nodes, index.Catalog().MinMatch)
	for _, genome := range index.Catalog().Genomes {
		for i, contig := range fixture.Must(index.Contigs(genome.Name)) {
			all = append(all, contig, string(fixture.Must(index.Extract(nil, genome.Name, i, 0, contig.Length))))
		}
	}
	rng := oracle.Seeded(1)
	for _, read := range oracle.Reads(rng, genomes, 40) {
		pattern := []byte(read[:min(len(read), index.Catalog().MinMatch+rng.IntN(1<<rng.IntN(7)))])
		all = append(all, string(pattern), index.Count(pattern))
		for _, order := range []refindex.Order{refindex.Lexicographic, refindex.Frequency} {
			if found, err := index.Locate(pattern, order); err == nil {
				all = append(all, slices.Collect(found))
			}
		}
	}
	return all
}

func checkAsOneIndex(t *testing.T, dir string, genomes []oracle.Genome, minMatch int) {
	t.Helper()
	index := fixture.Must(refindex.Open(dir))
	defer func() { fixture.Must(0, index.Close()) }()
	got, want := answers(index, genomes), answers(fixture.PrunedIndex(genomes, refindex.AutoLabels, minMatch), genomes)
	for i := range want {
		if i >= len(got) || !reflect.DeepEqual(got[i], want[i]) {
			t.Fatalf("answer %d, after %.200v:\n got %.400v\nwant %.400v", i, want[max(i-2, 0):i], got[min(i, len(got)-1)], want[i])
		}
	}
}

// contents returns the files below dir, by name.
func contents(dir string) map[string]string {
	files := map[string]string{}
	fixture.Must(0, fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			files[name] = string(fixture.Must(os.ReadFile(filepath.Join(dir, name))))
		}
		return err
	}))
	return files
}

func manifestOf(dir string) *index.Database { return fixture.Must(index.ReadDatabase(dir)) }

// partsOf returns the numbers of the parts with a genome.
func partsOf(dir, genome string) (parts []int) {
	database := manifestOf(dir)
	number, _ := database.Catalog.Find(genome)
	for i, part := range database.Parts {
		if slices.ContainsFunc(part.Portions, func(p index.Portion) bool { return p.Genome == number }) {
			parts = append(parts, i)
		}
	}
	return parts
}

// unrelated returns genomes that all have one species, so that only sequence tells them apart.
func unrelated(seed, count, length int) (genomes []oracle.Genome) {
	for i, genome := range fixture.Drafts(seed, count, 1, length) {
		genomes = append(genomes, oracle.Genome{Name: fmt.Sprintf("s%dg%02dx", seed, i), Contigs: genome.Contigs})
	}
	return genomes
}

func TestADatabaseAnswersAsOneIndexDoes(t *testing.T) {
	for name, genomes := range oracle.Cases(120, 12) {
		for i, parts := range []int{1, 3, 7} {
			minMatch := []int{refindex.AutoMinMatch, 4, 9}[i]
			t.Run(fmt.Sprint(name, parts), func(t *testing.T) {
				t.Parallel()
				options := refindex.DatabaseOptions{Parts: parts, MinMatch: minMatch, Labels: stores[i%2]}
				checkAsOneIndex(t, fixture.DatabaseFolder(t, genomes, options), genomes, minMatch)
			})
		}
	}
}

func TestRelativesShareAPart(t *testing.T) {
	var genomes []oracle.Genome
	for i, genome := range fixture.Drafts(1, 4, 3, 20_000) {
		genomes = append(genomes, oracle.Genome{Name: fmt.Sprintf("m%d_f%dx", i%3, i/3), Contigs: genome.Contigs})
	}
	dir := fixture.DatabaseFolder(t, genomes, refindex.DatabaseOptions{Parts: 4})
	for i, genome := range genomes {
		if parts := partsOf(dir, genome.Name); len(parts) != 1 || !slices.Equal(parts, partsOf(dir, genomes[i/3*3].Name)) {
			t.Errorf("%s is in the parts %v, apart from its family", genome.Name, parts)
		}
	}
}

func TestAGenomeTooLargeForTheMemorySpansParts(t *testing.T) {
	genomes := unrelated(1, 1, 2_000_000)
	sources, dir := fixture.Sources(t, genomes), filepath.Join(t.TempDir(), "db")
	sources.MaxMemory = 68_000_000
	if _, err := refindex.BuildDatabase(t.Context(), dir, sources, refindex.DatabaseOptions{}); !errors.Is(err, refindex.ErrMemory) || !strings.Contains(err.Error(), "cannot be cut") {
		t.Errorf("with no room for one sequence: got %v", err)
	}
	// The first plans its parts within the memory, and the second finds its one part too large.
	for _, parts := range []int{0, 1} {
		sources.MaxMemory = 72_000_000
		dir := filepath.Join(t.TempDir(), "db")
		summary := fixture.Must(refindex.BuildDatabase(t.Context(), dir, sources, refindex.DatabaseOptions{Parts: parts}))
		if summary.Genomes != 1 || summary.Parts < 2 || len(partsOf(dir, genomes[0].Name)) != summary.Parts {
			t.Errorf("got %+v", summary)
		}
		checkAsOneIndex(t, dir, genomes, refindex.AutoMinMatch)
	}
}

func TestADatabaseIsTheSameOnAnyNumberOfCPUs(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	genomes, options := fixture.Drafts(2, 3, 3, 5000), refindex.DatabaseOptions{Parts: 4}
	want := contents(fixture.DatabaseFolder(t, genomes, options))
	runtime.GOMAXPROCS(5)
	slices.Reverse(genomes)
	if got := contents(fixture.DatabaseFolder(t, genomes, options)); !maps.Equal(got, want) {
		t.Errorf("got the files %v, want %v", slices.Sorted(maps.Keys(got)), slices.Sorted(maps.Keys(want)))
	}
}

func TestUpdatesBuildOnlyThePartsThatChange(t *testing.T) {
	genomes := unrelated(1, 6, 8000)
	dir := fixture.DatabaseFolder(t, genomes, refindex.DatabaseOptions{Parts: 6, MinMatch: 17})
	update := func(added []oracle.Genome, wantBuilt int, remove ...string) {
		t.Helper()
		var sources refindex.Sources
		if added != nil {
			sources = fixture.Sources(t, added)
		}
		summary := fixture.Must(refindex.BuildDatabase(t.Context(), dir, sources, refindex.DatabaseOptions{Add: added != nil, Remove: remove}))
		if summary.Built != wantBuilt || len(contents(dir)) != summary.Parts+4 {
			t.Errorf("got %+v and %d files, want %d parts built", summary, len(contents(dir)), wantBuilt)
		}
		checkAsOneIndex(t, dir, genomes, 17)
	}
	strain := oracle.Genome{Name: "strain", Contigs: []string{oracle.Mutate(oracle.Seeded(1), genomes[2].Contigs[1], 10), "NNRY"}}
	genomes = append(genomes, strain)
	update([]oracle.Genome{strain}, 1)
	if !slices.Equal(partsOf(dir, "strain"), partsOf(dir, genomes[2].Name)) {
		t.Error("a new strain is not with its relative")
	}
	gone := genomes[0].Name
	genomes = genomes[1:]
	update(nil, 0, gone)
	// The strain alone is of this species.
	genomes = genomes[:len(genomes)-1]
	update(nil, 1, "species c")
	genomes[0].Contigs = unrelated(2, 1, 3000)[0].Contigs
	update(genomes[:1], 1, genomes[0].Name)
	blank := oracle.Genome{Name: "t_blank", Contigs: []string{"NNNN"}}
	genomes = append(genomes, blank)
	update([]oracle.Genome{blank}, 1)
}

func TestKFollowsTheSizeOfAnUpdatedDatabase(t *testing.T) {
	genomes := append(unrelated(1, 2, 400), unrelated(2, 2, 30_000)...)
	dir := fixture.DatabaseFolder(t, genomes[:2], refindex.DatabaseOptions{Parts: 2})
	before := manifestOf(dir).Catalog.MinMatch
	fixture.Must(refindex.BuildDatabase(t.Context(), dir, fixture.Sources(t, genomes[2:]), refindex.DatabaseOptions{Add: true}))
	if after := manifestOf(dir).Catalog.MinMatch; after <= before {
		t.Errorf("K went from %d to %d", before, after)
	}
	checkAsOneIndex(t, dir, genomes, refindex.AutoMinMatch)
}

func TestARefusedChangeLeavesTheDatabaseAsItWas(t *testing.T) {
	genomes := unrelated(1, 3, 2000)
	dir := fixture.DatabaseFolder(t, genomes, refindex.DatabaseOptions{Parts: 3})
	before := contents(dir)
	bad := filepath.Join(t.TempDir(), "bad.fa")
	fixture.Must(0, os.WriteFile(bad, []byte(">p\nMKVLEEPFQQILE\n"), 0o600))
	for want, change := range map[string]struct {
		refindex.Sources
		refindex.DatabaseOptions
	}{
		"already has a genome":     {fixture.Sources(t, genomes[:1]), refindex.DatabaseOptions{Add: true}},
		`no genome named "nobody"`: {DatabaseOptions: refindex.DatabaseOptions{Remove: []string{"nobody"}}},
		"no genome would be left":  {DatabaseOptions: refindex.DatabaseOptions{Remove: []string{"Bacteria"}}},
		"looks like protein":       {refindex.Sources{Fastas: []string{bad}}, refindex.DatabaseOptions{Force: true}},
		"holds another database":   {Sources: fixture.Sources(t, genomes[:2])},
	} {
		_, err := refindex.BuildDatabase(t.Context(), dir, change.Sources, change.DatabaseOptions)
		if err == nil || !strings.Contains(err.Error(), want) || !maps.Equal(contents(dir), before) {
			t.Errorf("got %v, want %q and the same files", err, want)
		}
	}
}

// The build is stopped at each report of its progress in turn.
func TestAStoppedBuildKeepsTheOldDatabaseAndResumes(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	old, genomes := unrelated(1, 2, 1000), unrelated(2, 3, 1000)
	sources, options := fixture.Sources(t, genomes), refindex.DatabaseOptions{Parts: 3, Force: true}
	want := contents(fixture.DatabaseFolder(t, genomes, options))
	rebuilt := map[int]bool{}
	for reports := 1; ; reports++ {
		dir := fixture.DatabaseFolder(t, old, refindex.DatabaseOptions{})
		ctx, stop := context.WithCancel(t.Context())
		left, stopping := reports, options
		stopping.Step = func(string, int, int) {
			if left--; left == 0 {
				stop()
			}
		}
		_, err := refindex.BuildDatabase(ctx, dir, sources, stopping)
		stop()
		if err == nil {
			break
		}
		checkAsOneIndex(t, dir, old, refindex.AutoMinMatch)
		finished := len(fixture.Must(os.ReadDir(filepath.Join(dir, "parts")))) - 1
		summary := fixture.Must(refindex.BuildDatabase(t.Context(), dir, sources, options))
		if !errors.Is(err, context.Canceled) || summary.Built != 3-finished || !maps.Equal(contents(dir), want) {
			t.Fatalf("stopped by %v with %d parts finished, it went on to %+v and %v", err, finished, summary, slices.Sorted(maps.Keys(contents(dir))))
		}
		rebuilt[summary.Built] = true
	}
	if len(rebuilt) != 4 {
		t.Errorf("it was stopped only with these numbers of parts left: %v", rebuilt)
	}
}

func TestAChangedReferenceIsReadAgainOnResuming(t *testing.T) {
	genomes, dir := unrelated(1, 2, 1000), filepath.Join(t.TempDir(), "db")
	sources := fixture.Sources(t, genomes)
	fixture.Must(refindex.PlanDatabase(t.Context(), dir, sources, refindex.DatabaseOptions{}))
	genomes[0].Contigs = genomes[0].Contigs[:1]
	changed := filepath.Join(filepath.Dir(sources.Manifests[0]), genomes[0].Name+".fa")
	fixture.Must(0, os.WriteFile(changed, []byte(">c0\n"+genomes[0].Contigs[0]+"\n"), 0o600))
	fixture.Must(refindex.BuildDatabase(t.Context(), dir, sources, refindex.DatabaseOptions{}))
	checkAsOneIndex(t, dir, genomes, refindex.AutoMinMatch)
}

func TestASecondBuildInAFolderIsRefused(t *testing.T) {
	sources, dir := fixture.Sources(t, unrelated(1, 1, 500)), filepath.Join(t.TempDir(), "db")
	var second error
	step := func(string, int, int) {
		_, second = refindex.BuildDatabase(t.Context(), dir, sources, refindex.DatabaseOptions{})
		if second == nil {
			t.Error("both builds ran")
		}
	}
	fixture.Must(refindex.BuildDatabase(t.Context(), dir, sources, refindex.DatabaseOptions{Step: step}))
	if second == nil || !strings.Contains(second.Error(), dir+": another dawgma index") {
		t.Errorf("got %v", second)
	}
}

func TestAnUpdateLeavesAnOpenDatabaseItsFiles(t *testing.T) {
	genomes := unrelated(1, 3, 2000)
	dir := fixture.DatabaseFolder(t, genomes, refindex.DatabaseOptions{Parts: 3, MinMatch: 15})
	open := fixture.Must(refindex.Open(dir))
	fixture.Must(refindex.BuildDatabase(t.Context(), dir, refindex.Sources{}, refindex.DatabaseOptions{Remove: []string{genomes[0].Name}}))
	if !reflect.DeepEqual(answers(open, genomes), answers(fixture.PrunedIndex(genomes, refindex.AutoLabels, 15), genomes)) {
		t.Error("the open database has changed")
	}
	fixture.Must(0, open.Close())
	fixture.Must(refindex.BuildDatabase(t.Context(), dir, refindex.Sources{}, refindex.DatabaseOptions{Remove: []string{genomes[1].Name}}))
	if parts := fixture.Must(os.ReadDir(filepath.Join(dir, "parts"))); len(parts) != 1 {
		t.Errorf("%d parts are left of one genome", len(parts))
	}
}

func TestEachDamagedFileIsNamedBeforeItIsUsedAndBuiltAgain(t *testing.T) {
	genomes, options := unrelated(1, 3, 4000), refindex.DatabaseOptions{Parts: 3}
	dir := fixture.DatabaseFolder(t, genomes, options)
	whole, files := contents(dir), manifestOf(dir).Files()
	other := fixture.Must(os.ReadFile(filepath.Join(dir, files[1].Name)))
	for _, file := range []string{index.ManifestName, files[0].Name, files[2].Name} {
		data, path := []byte(whole[file]), filepath.Join(dir, file)
		flipped := bytes.Clone(data)
		flipped[len(data)/2] ^= 1
		for _, damaged := range [][]byte{flipped, data[:len(data)-9], other, nil} {
			fixture.Must(0, os.Remove(path))
			if damaged != nil {
				fixture.Must(0, os.WriteFile(path, damaged, 0o600))
			}
			index, err := refindex.Open(dir)
			if err == nil {
				err = errors.Join(load(index), index.Close())
			}
			if !errors.Is(err, refindex.ErrDamaged) && !errors.Is(err, refindex.ErrNotIndex) || !strings.Contains(err.Error(), filepath.Base(file)) {
				t.Errorf("%s with %d bytes: got %v", file, len(damaged), err)
			}
			summary := fixture.Must(refindex.BuildDatabase(t.Context(), dir, fixture.Sources(t, genomes), options))
			if summary.Built > 1 || !maps.Equal(contents(dir), whole) {
				t.Fatalf("%s was not mended by %+v", file, summary)
			}
		}
	}
}

func TestAPatternLoadsOnlyThePartsThatMayHoldIt(t *testing.T) {
	genomes := unrelated(1, 3, 4000)
	dir := fixture.DatabaseFolder(t, genomes, refindex.DatabaseOptions{Parts: 3})
	part := manifestOf(dir).Parts[partsOf(dir, genomes[1].Name)[0]]
	fixture.Must(0, os.WriteFile(filepath.Join(dir, part.Name), make([]byte, part.Bytes), 0o600))
	index := fixture.Open(t, dir)
	if count := index.Count([]byte(genomes[0].Contigs[1][100:300])); count != 1 {
		t.Errorf("a pattern of a whole part occurs %d times", count)
	}
	if _, err := index.Locate([]byte(genomes[1].Contigs[1][100:300]), refindex.Lexicographic); err == nil || !strings.Contains(err.Error(), part.Name) {
		t.Errorf("a pattern of the damaged part gives %v", err)
	}
}

func TestPartsBuiltApartMakeTheSameDatabase(t *testing.T) {
	genomes, options, work := fixture.Drafts(3, 3, 2, 3000), refindex.DatabaseOptions{Parts: 3}, t.TempDir()
	planDir := filepath.Join(work, "plan")
	var files []string
	for _, part := range fixture.Must(refindex.PlanDatabase(t.Context(), planDir, fixture.Sources(t, genomes), options)) {
		var file bytes.Buffer
		fixture.Must(0, refindex.WritePart(t.Context(), &file, planDir, part.Name, refindex.Sources{}, refindex.DatabaseOptions{}))
		files = append(files, filepath.Join(work, part.Name))
		fixture.Must(0, os.WriteFile(files[len(files)-1], file.Bytes(), 0o600))
	}
	finish := func(parts ...string) (refindex.DatabaseSummary, error) {
		return refindex.FinishDatabase(t.Context(), filepath.Join(work, "db"), planDir, parts, refindex.Sources{}, refindex.DatabaseOptions{})
	}
	foreign := fixture.ShardFiles(t, genomes, 1)[0]
	if _, err := finish(foreign); err == nil || !strings.Contains(err.Error(), foreign+" is not a part") {
		t.Errorf("a foreign part gives %v", err)
	}
	summary := fixture.Must(finish(files[1:]...))
	if summary.Built != 1 || !maps.Equal(contents(filepath.Join(work, "db")), contents(fixture.DatabaseFolder(t, genomes, options))) {
		t.Errorf("got %+v, or other files", summary)
	}
}

// The content gets a right digest, so that the fuzzer reaches what Open parses.
func FuzzManifest(f *testing.F) {
	dir := fixture.DatabaseFolder(f, unrelated(1, 2, 200), refindex.DatabaseOptions{Parts: 3})
	_, content, _ := strings.Cut(contents(dir)[index.ManifestName], `"content":`)
	f.Add(strings.TrimSuffix(content, "}\n"))
	f.Fuzz(func(t *testing.T, content string) {
		sealed := fmt.Sprintf(`{"format":"dawgma database","version":1,"digest":%q,"content":%s}`, index.Digest([]byte(content)), content)
		manifest, checksum, err := index.ParseManifest([]byte(sealed))
		if err != nil {
			return
		}
		database := &index.Database{Manifest: manifest, Dir: dir, Checksum: checksum}
		set, err := index.NewSet([]index.Shard{database.Shard()}, nil, database)
		if err != nil {
			t.Fatalf("a manifest that parses is no set: %v", err)
		}
		set.Holdings(0)
		_ = set.Parts.Load() // It may refuse the parts, but must not panic.
		fixture.Must(0, set.Close())
	})
}

// load maps and verifies every file of a database.
func load(database *refindex.Index) error {
	_, err := database.Parts().Database().LoadRouter()
	return errors.Join(err, database.Parts().Load())
}
