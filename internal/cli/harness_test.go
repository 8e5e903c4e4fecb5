package cli

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/dawgma/dawgma/internal/testkit/fixture"
	"github.com/dawgma/dawgma/internal/testkit/oracle"
)

// The test binary is dawgma itself when it is called by that name, so the tests
// see real pipes, signals and exit codes, and run under the race detector.
func TestMain(m *testing.M) {
	switch filepath.Base(os.Args[0]) {
	case "dawgma":
		os.Exit(Run(os.Args))
	case "peak":
		os.Exit(printPeak(os.Args[1:]))
	}
	bin := fixture.Must(os.MkdirTemp("", "dawgma-test"))
	defer func() { fixture.Must(0, os.RemoveAll(bin)) }()
	for _, name := range []string{"dawgma", "peak"} {
		fixture.Must(0, os.Symlink(fixture.Must(os.Executable()), filepath.Join(bin, name)))
	}
	fixture.Must(0, os.Setenv("PATH", bin+string(os.PathListSeparator)+os.Getenv("PATH")))
	fixture.Must(0, os.Setenv("GORACE", "atexit_sleep_ms=0"))
	m.Run()
}

// printPeak runs a command, prints its peak memory and returns its exit code. Linux counts a
// parent's peak as its child's, so the process that runs the tests cannot measure that itself.
func printPeak(command []string) int {
	cmd := exec.Command(command[0], command[1:]...)
	cmd.Stderr = os.Stderr
	_ = cmd.Run() // The exit code tells.
	fmt.Print(cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss)
	return cmd.ProcessState.ExitCode()
}

// A lab is a folder with six related genomes of two species, their index
// refs.dawg, and reads of them: reads.fq, and the pairs r1.fq and r2.fq.
type lab struct {
	*testing.T
	dir     string
	genomes []oracle.Genome
	reads   []string
}

func fastq(reads []string, suffix string) string {
	var text strings.Builder
	for i, read := range reads {
		fmt.Fprintf(&text, "@r%d%s a comment\n%s\n+\n%s\n", i, suffix, read, strings.Repeat("I", len(read)))
	}
	return text.String()
}

func newLab(t *testing.T, reads int) *lab {
	t.Helper()
	t.Parallel()
	rng, l := oracle.Seeded(1), &lab{T: t, dir: t.TempDir()}
	manifest := "path\tlineage\n"
	for g, genome := range append(oracle.Family(rng, 4, 3000, 12), oracle.Family(rng, 2, 2000, 12)...) {
		genome.Name = fmt.Sprint("g", g)
		l.genomes = append(l.genomes, genome)
		l.write(genome.Name+".fa", ">chr\n"+genome.Contigs[0]+"\n")
		manifest += fmt.Sprintf("%s.fa\td__Bacteria;s__Species %d;t__%[1]s\n", genome.Name, g/4)
	}
	var mates []string
	for i := range reads {
		seq := l.genomes[rng.IntN(6)].Contigs[0]
		if i%5 == 4 {
			seq = oracle.Random(rng, "ACGT", 500)
		}
		seq = oracle.Mutate(rng, seq[rng.IntN(len(seq)-300):][:300], 3)
		l.reads, mates = append(l.reads, seq[:100]), append(mates, oracle.ReverseComplement(seq[200:]))
	}
	l.write("refs.tsv", manifest)
	l.write("reads.fq", fastq(l.reads, ""))
	l.write("r1.fq", fastq(l.reads, "/1"))
	l.write("r2.fq", fastq(mates, "/2"))
	l.ok("dawgma build -q -o refs.dawg --manifest refs.tsv")
	return l
}

func (l *lab) write(name, content string) {
	fixture.Must(0, os.WriteFile(filepath.Join(l.dir, name), []byte(content), 0o600))
}

func (l *lab) read(name string) string {
	return string(fixture.Must(os.ReadFile(filepath.Join(l.dir, name))))
}

func (l *lab) files() string { return l.ok("ls -AR") }

func (l *lab) command(script string) *exec.Cmd {
	cmd := exec.Command("bash", "-e", "-o", "pipefail", "-c", script)
	cmd.Dir = l.dir
	return cmd
}

func (l *lab) run(script string) (stdout, stderr string, code int) {
	var out, errs bytes.Buffer
	cmd := l.command(script)
	cmd.Stdout, cmd.Stderr = &out, &errs
	_ = cmd.Run() // the exit code tells
	return out.String(), errs.String(), cmd.ProcessState.ExitCode()
}

// ok returns the output of a script that must succeed.
func (l *lab) ok(script string) string {
	l.Helper()
	stdout, stderr, code := l.run(script)
	if code != 0 {
		l.Fatalf("%s: exit %d: %s", script, code, stderr)
	}
	return stdout
}

// fails checks a script's exit code and message, and that it leaves no file behind.
func (l *lab) fails(script string, wantCode int, wantWords ...string) {
	l.Helper()
	before := l.files()
	_, stderr, code := l.run(script)
	for _, words := range wantWords {
		if code != wantCode || !strings.Contains(stderr, words) {
			l.Errorf("%s: exit %d with %q, want exit %d with %q", script, code, stderr, wantCode, words)
		}
	}
	if after := l.files(); after != before {
		l.Errorf("%s: left the files\n%s", script, after)
	}
}

// prints checks the output of a script.
func (l *lab) prints(script, want string) {
	l.Helper()
	if got := l.ok(script); got != want {
		l.Errorf("%s:\n got %.400q\nwant %.400q", script, got, want)
	}
}

// rows splits TSV output into fields, and leaves out its header.
func rows(text string) (rows [][]string) {
	for line := range strings.Lines(text) {
		rows = append(rows, strings.Split(strings.TrimSuffix(line, "\n"), "\t"))
	}
	return rows[1:]
}
