package seqio

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
	"syscall"

	"github.com/dawgma/dawgma/internal/fileio/infile"
)

// Source says where records come from.
type Source struct {
	// Paths and then Inputs are read one after another. With neither, standard
	// input is read.
	Paths  []string
	Inputs []Input
	// Mates, if any, has the second mates of each of those, in the same order.
	Mates []Input
	// Singles are read last, and have no file of mates.
	Singles []Input
	// More, if set, is called for further inputs once all the others are read. It waits until there are some or done is
	// closed, and returns io.EOF at the end. The files of two mates must come in the same call.
	More func(done <-chan struct{}) ([]Input, error)
	// Closing Stop ends the source as if it had no more records.
	Stop <-chan struct{}
	// Interleaved says that mates alternate within each file.
	Interleaved bool
	// FindPairs pairs the records of a BAM file that its flags mark as mates. Unless IgnoreNames is set, it also pairs
	// other records whose names show that they are mates, whether they are in one file or in two.
	FindPairs, IgnoreNames bool
	// Warn is told of faults that lose no read, such as a BAM record without its mate. If
	// it is nil, they are errors.
	Warn func(message string)
}

// An Input is a Reader with a Name for messages or, if Reader is nil, the file
// that Name is the path of. The path "-" is standard input.
type Input struct {
	Name   string
	Reader io.Reader
	// Section, unless it is empty, limits reading to those bytes of a regular file.
	Section infile.Section
	// Skip is how many bytes to discard after decompression, because they were already read from an earlier copy of the
	// file.
	Skip int64
	// Sample, if set, names the sample that all its reads are of.
	Sample string
}

func (in Input) isStdin() bool { return in.Reader == nil && in.Name == "-" }

func (in Input) open(threads func() int) (*infile.File, error) {
	options := infile.Options{Text: true, Threads: threads, Section: in.Section}
	if in.Reader != nil {
		return infile.FromReader(in.Reader, in.Name, options)
	}
	file, err := infile.OpenWith(in.Name, options)
	if err == nil && in.Skip > 0 {
		if _, err = io.CopyN(io.Discard, file, in.Skip); err != nil {
			return nil, errors.Join(fmt.Errorf("%s lacks reads that it had: %w", in.Name, err), file.Close())
		}
	}
	return file, err
}

// stat returns nil for an input that is no file.
func (in Input) stat() fs.FileInfo {
	var info fs.FileInfo
	switch file, isFile := in.Reader.(*os.File); {
	case isFile:
		info, _ = file.Stat()
	case in.isStdin():
		info, _ = os.Stdin.Stat()
	case in.Reader == nil:
		info, _ = os.Stat(in.Name)
	}
	return info
}

// regularSize returns the size of a regular file, and false for other inputs.
func (in Input) regularSize() (int64, bool) {
	info := in.stat()
	if info == nil || !info.Mode().IsRegular() {
		return 0, false
	}
	return info.Size(), true
}

// canReopen reports whether the input can be opened and read again from its start. That excludes /dev/stdin and
// /dev/fd/N, which may share their position with a file that is already open.
func (in Input) canReopen() bool {
	_, isRegular := in.regularSize()
	return isRegular && in.Reader == nil && !in.isStdin() && !strings.HasPrefix(in.Name, "/dev/fd/") && in.Name != "/dev/stdin"
}

// isPaired reports whether all records are pairs, whatever their flags.
func (s *Source) isPaired() bool { return s.Interleaved || len(s.Mates) > 0 }

// doubt reports a fault that can be read past, or returns it if Warn is nil.
func (s *Source) doubt(fault error) error {
	if s.Warn == nil {
		return fault
	}
	s.Warn(fault.Error())
	return nil
}

// lanes returns the inputs as the caller has grouped them: one file, or the files of two mates.
func (s *Source) lanes() ([][]Input, error) {
	var lanes [][]Input
	for _, path := range s.Paths {
		lanes = append(lanes, []Input{{Name: path}})
	}
	for _, in := range s.Inputs {
		lanes = append(lanes, []Input{in})
	}
	if len(lanes)+len(s.Singles) == 0 && s.More == nil {
		lanes = append(lanes, []Input{{Name: "-"}})
	}
	switch {
	case len(s.Mates) == 0:
	case s.Interleaved:
		return nil, errors.New("mates in files of their own cannot be interleaved")
	case len(s.Mates) != len(lanes):
		return nil, fmt.Errorf("pairs need as many files of second mates (%d) as of first mates (%d)", len(s.Mates), len(lanes))
	}
	for i, mate := range s.Mates {
		lanes[i] = append(lanes[i], mate)
	}
	for _, in := range s.Singles {
		lanes = append(lanes, []Input{in})
	}
	return lanes, nil
}

// Check reports what can be found wrong with a source without reading it.
func (s *Source) Check() error {
	lanes, err := s.lanes()
	if err != nil {
		return err
	}
	readsStdin := false
	for _, lane := range lanes {
		for _, in := range lane {
			if in.isStdin() && readsStdin {
				return errors.New("standard input can be read only once")
			}
			readsStdin = readsStdin || in.isStdin()
			if in.Reader != nil {
				continue
			}
			if err := infile.Check(in.Name); err != nil {
				return err
			}
		}
	}
	return checkMatesDiffer(lanes, s.Mates)
}

// checkMatesDiffer refuses a file that is given for both first and second mates. It exempts devices, so that /dev/null
// may stand for both.
func checkMatesDiffer(lanes [][]Input, mates []Input) error {
	var seconds []fs.FileInfo
	for _, mate := range mates {
		seconds = append(seconds, mate.stat())
	}
	for _, lane := range lanes[:len(mates)] {
		first := lane[0].stat()
		if first == nil || first.Mode()&os.ModeDevice != 0 {
			continue
		}
		for i, second := range seconds {
			if os.SameFile(first, second) {
				return fmt.Errorf("the first mates in %s and the second in %s are the same file", lane[0].Name, mates[i].Name)
			}
		}
	}
	return nil
}

// checkDistinct refuses a regular file that is given twice, or beside its compressed copy.
func checkDistinct(inputs []Input) error {
	type key struct {
		device, inode uint64
		name          string
	}
	seen := map[key]string{}
	for _, in := range inputs {
		if !in.canReopen() {
			continue
		}
		stat := in.stat().Sys().(*syscall.Stat_t)
		for _, k := range []key{{device: uint64(stat.Dev), inode: stat.Ino}, {name: WithoutCompression(in.Name)}} { //nolint:unconvert // Dev is narrower on macOS.
			if earlier, isSeen := seen[k]; isSeen && stat.Size > 0 {
				return fmt.Errorf("%s and %s are the same file, or one is a compressed copy, so each read would count twice: give only one of them", earlier, in.Name)
			}
			seen[k] = in.Name
		}
	}
	return nil
}

// totalSize returns the bytes in all inputs, or 0 if any is not a regular file.
func totalSize(lanes [][]Input) (total int64) {
	for _, lane := range lanes {
		for _, in := range lane {
			size, known := in.regularSize()
			if !known {
				return 0
			}
			total += size
		}
	}
	return total
}
