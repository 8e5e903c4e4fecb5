package database

import (
	"bufio"
	"context"
	"io"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"sync"

	"github.com/dawgma/dawgma/internal/fileio/spool"
	"github.com/dawgma/dawgma/internal/index"
	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/mem"
	"github.com/dawgma/dawgma/internal/store/minimizer"
	"github.com/dawgma/dawgma/internal/store/router"
)

const (
	routerStep = "building the router"
	// mostSpoolMemory bounds the spool's buffers. It is enough for each write to have tens of kilobytes,
	// even with 30,000 slices.
	mostSpoolMemory = 1 << 30
	// sourceMemory is the memory in which one source collects its slots before they go to the spool.
	// sliceMemory is about what it takes to pack one slice.
	sourceMemory = 16 << 20
	sliceMemory  = 24 << 20
	sliceBuffer  = 256 << 10
	// countedSeeds is about how many of a filter's seeds are sampled to estimate the number of distinct
	// ones.
	countedSeeds = 1 << 20
)

// A seedSource is a part, or a contig range of a database that is only a filter.
type seedSource struct {
	part   uint32
	memory int
	each   func(seeder *router.Seeder, visit func([]router.Key)) error
}

// A routerBuild writes a router. The seeds of all sources go to a spool with a queue
// for each slice, and each slice is then packed from its queue.
type routerBuild struct {
	router.Shape
	site     Site
	sources  []seedSource
	progress *meter

	mutex  sync.Mutex // It guards the spool while it is written.
	spool  *spool.File
	queues []spool.Queue // A record is a part and some of its slots.
}

// writeRouter writes the router, and adds it to a manifest that has all its parts. The router depends only
// on those parts, so an update writes the same one as a new build of them would.
func (f *Folder) writeRouter(ctx context.Context, site Site, plan *Plan, manifest *index.Manifest) (err error) {
	site.Step(routerStep, 0, 0)
	b := &routerBuild{site: site}
	if manifest.FilterOnly {
		err = b.takeContigRanges(ctx, plan)
	} else {
		b.takeParts(&index.Database{Manifest: manifest, Dir: f.dir})
	}
	if err != nil {
		return err
	}
	b.progress = newMeter(site, routerStep, 2*len(b.sources)*b.Slices())
	b.queues = make([]spool.Queue, b.Slices())
	b.spool, err = spool.Create(f.work(), min(site.MaxMemory/4, mostSpoolMemory))
	if err != nil {
		return err
	}
	defer b.spool.Close()
	if err := b.eachSource(ctx, b.spoolSeeds); err != nil {
		return err
	}
	if err := b.spool.Flush(); err != nil {
		return err
	}
	// The router's name follows from its checksum.
	written := filepath.Join(f.work(), index.RouterPrefix+"new")
	err = writeWhole(f.work(), written, func(file *os.File) (err error) {
		manifest.Router, err = b.write(ctx, file)
		return err
	})
	if err != nil {
		return err
	}
	return os.Rename(written, filepath.Join(f.dir, manifest.Router.Name))
}

func (b *routerBuild) takeParts(database *index.Database) {
	kmers := 0
	for i, part := range database.NewParts() {
		kmers += database.Parts[i].Kmers
		each := func(seeder *router.Seeder, visit func([]router.Key)) error {
			return part.Visit(func(loaded *index.Part) error {
				seeder.EachKeyOf(&loaded.Graph.Dictionary, loaded.Graph.Text, visit)
				return nil
			})
		}
		b.sources = append(b.sources, seedSource{uint32(i), database.Parts[i].Bytes, each})
	}
	scheme := router.NewScheme(minimizer.KFor(database.Catalog.MinMatch), router.RoutingSpacing)
	b.Shape = router.NewShape(scheme, len(b.sources), kmers)
}

// takeContigRanges makes the plan's contig ranges the sources of a filter. It sizes the filter by an
// estimate of the distinct seeds, so that several genomes of one host take little more room than one.
func (b *routerBuild) takeContigRanges(ctx context.Context, plan *Plan) error {
	for _, contigRange := range plan.Unindexed {
		each := func(seeder *router.Seeder, visit func([]router.Key)) error {
			return plan.withSequenceCache(func(s sequenceCache) error {
				return s.each(contigRange, func(_ string, seq *dna.Sequence) error {
					seeder.EachKeyIn(seq, visit)
					return ctx.Err()
				})
			})
		}
		b.sources = append(b.sources, seedSource{0, contigRange.readingMemory(), each})
	}
	catalog := plan.Manifest.Catalog
	b.Scheme = router.NewScheme(minimizer.KFor(catalog.MinMatch), router.FilterSpacing)
	scale := 1 + catalog.Symbols/2/b.Spacing()/countedSeeds
	var sample []router.Key
	err := b.eachSource(ctx, func(source seedSource) error {
		return source.each(b.NewSeeder(), func(keys []router.Key) {
			keys = appendUpTo(keys[:0], keys, math.MaxUint64/router.Key(scale))
			b.mutex.Lock()
			defer b.mutex.Unlock()
			sample = append(sample, keys...)
		})
	})
	slices.Sort(sample)
	b.Shape = router.NewFilterShape(b.Scheme, scale*len(slices.Compact(sample)))
	return err
}

func (b *routerBuild) eachSource(ctx context.Context, use func(seedSource) error) error {
	memory := newMemoryBudget(b.site.MaxMemory / 2)
	return inParallel(ctx, len(b.sources), func(_ context.Context, i int) error {
		defer memory.reserve(b.sources[i].memory + sourceMemory).release()
		return use(b.sources[i])
	})
}

func (b *routerBuild) spoolSeeds(source seedSource) error {
	defer b.progress.add(b.Slices())
	// Each slice has a record of 32-bit words: the number of slots, the part, and then the slots. A record
	// goes to the spool when it is full. Its size is capped so that, with few slices, all the records stay
	// in the cache.
	room := max(min(sourceMemory/4/b.Slices(), 4<<10), 16)
	records := make([][]uint32, b.Slices())
	var spoolErr error
	flush := func(slice int) {
		b.mutex.Lock()
		defer b.mutex.Unlock()
		if spoolErr == nil && len(records[slice]) > 0 {
			records[slice][0] = uint32(len(records[slice]) - 2)
			spoolErr = b.spool.Append(&b.queues[slice], mem.Bytes(records[slice]))
		}
		records[slice] = records[slice][:0]
	}
	err := source.each(b.NewSeeder(), func(keys []router.Key) {
		for _, key := range keys {
			slice, slot := b.Slot(key)
			record := records[slice]
			if len(record) == 0 {
				record = append(slices.Grow(record, room), 0, source.part)
			}
			records[slice] = append(record, slot)
			if len(record)+1 == room {
				flush(slice)
			}
		}
	})
	if err != nil {
		return err
	}
	for slice := range records {
		flush(slice)
	}
	return spoolErr
}

// write packs a few slices at a time, side by side.
func (b *routerBuild) write(ctx context.Context, file *os.File) (stored index.StoredFile, err error) {
	out, err := b.NewWriter(file)
	if err != nil {
		return stored, err
	}
	packers := make([]*router.Packer, max(min(runtime.GOMAXPROCS(0), b.site.MaxMemory/2/sliceMemory), 1))
	for i := range packers {
		packers[i] = b.NewPacker()
	}
	for first := 0; first < b.Slices(); first += len(packers) {
		packed := make([][]byte, min(len(packers), b.Slices()-first))
		err := inParallel(ctx, len(packed), func(_ context.Context, i int) (err error) {
			packed[i], err = b.pack(packers[i], first+i)
			return err
		})
		for i := 0; i < len(packed) && err == nil; i++ {
			err = out.Add(packed[i])
			b.progress.add(len(b.sources))
		}
		if err != nil {
			return stored, err
		}
	}
	header, err := out.Close()
	return index.StoredFile{Name: index.RouterPrefix + header.Checksum(), Checksum: header.Checksum(), Bytes: header.Size()}, err
}

func (b *routerBuild) pack(packer *router.Packer, slice int) ([]byte, error) {
	reader := bufio.NewReaderSize(b.spool.NewReader(&b.queues[slice]), sliceBuffer)
	var head [2]uint32
	var slots []uint32
	for {
		if _, err := io.ReadFull(reader, mem.Bytes(head[:])); err == io.EOF {
			break
		} else if err != nil {
			return nil, err
		}
		slots = slices.Grow(slots[:0], int(head[0]))[:head[0]]
		if _, err := io.ReadFull(reader, mem.Bytes(slots)); err != nil {
			return nil, err
		}
		packer.Add(head[1], slots)
	}
	return packer.Pack(slice)
}
