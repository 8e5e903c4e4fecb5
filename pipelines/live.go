package pipelines

import "sync"

// A Live lets other goroutines look at a run of Classify that is under way. Its zero value is ready for use, and it serves one run.
type Live struct {
	// Each worker holds gate for reading while it works on a batch. So Look, which holds it for writing, sees only
	// whole batches.
	gate sync.RWMutex
	job  *classifyJob // It is nil unless the job is searching.
}

// Look returns the result of the reads so far. It also writes the given tables, which may be none; each must have a
// Content that the run was asked for. The search pauses meanwhile. Before the search has begun and after it has ended,
// Look does nothing and reports false.
func (l *Live) Look(tables []Output) (result Result, isRunning bool, err error) {
	l.gate.Lock()
	defer l.gate.Unlock()
	if l.job == nil {
		return Result{}, false, nil
	}
	if result, err = l.job.sumUp(); err == nil {
		err = l.job.writeTables(tables, result, func(string) {})
	}
	return result, true, err
}

// change calls do while no Look is under way.
func (l *Live) change(do func()) {
	l.gate.Lock()
	defer l.gate.Unlock()
	do()
}
