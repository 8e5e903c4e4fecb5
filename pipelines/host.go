package pipelines

import (
	"github.com/dawgma/dawgma/internal/fileio/seqio"
	"github.com/dawgma/dawgma/internal/index"
	"github.com/dawgma/dawgma/internal/store/router"
	"github.com/dawgma/dawgma/pipelines/internal/host"
)

// A Host is a database of genomes whose reads are to be removed from a sample. It is safe for concurrent use.
type Host struct {
	database *index.Database
	router   *router.Router
}

// OpenHost opens the database in the folder dir as a host. It loads only the router, so the database may have been
// built with --filter-only.
func OpenHost(dir string) (*Host, error) {
	database, err := index.OpenForRouter(dir)
	if err != nil {
		return nil, err
	}
	h := &Host{database: database}
	if h.router, err = database.LoadRouter(); err != nil {
		_ = h.Close() // It was only read.
		return nil, err
	}
	return h, nil
}

// Close releases the host's memory. No query may be using it.
func (h *Host) Close() error { return h.database.Close() }

// matchHost reports for each read or pair of a batch whether it is the host's. It ignores MinQuality, because masking
// bases would hide the host's seeds and let its reads through.
func (w *worker) matchHost(reads *seqio.Batch) []bool {
	if w.matcher == nil {
		w.matcher = host.NewMatcher(w.host.router)
	}
	w.packRecords(reads.Records, 0)
	return w.matcher.Match(&w.packed, reads.Records, reads.Mates())
}

// removeHost takes the host's reads out of a batch, and counts them.
func (w *worker) removeHost(reads *seqio.Batch) {
	kept, mates, removed := reads.Records[:0], reads.Mates(), Totals{}
	for i, isHost := range w.matchHost(reads) {
		fragment := reads.Records[i*mates:][:mates]
		if !isHost {
			kept = append(kept, fragment...)
		} else if !fragment[0].IsSpare {
			removed.add(fragment)
		}
	}
	clear(reads.Records[len(kept):])
	reads.Records = kept
	w.readStats.hostReads.Add(int64(removed.Reads))
	w.readStats.hostBases.Add(int64(removed.Bases))
}

// add counts one read or pair.
func (t *Totals) add(fragment []seqio.Record) {
	t.Reads++
	for i := range fragment {
		t.Bases += len(fragment[i].Seq)
	}
}
