package cli

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"runtime"
	"strings"
	"syscall"
	"testing"

	"github.com/dawgma/dawgma/internal/testkit/fixture"
)

func TestMisuseExitsWith2(t *testing.T) {
	l := newLab(t, 1)
	for arguments, words := range map[string]string{
		"": "no command", "clasify": "unknown command", "--nope": "nope", "ms --nope": "unknown flag", "ms -x": "needs a value",
		"ms reads.fq": "-x INDEX", "ms -x refs.dawg -t 0": "--threads", "ms -x refs.dawg -t many": "many", "build g0.fa": "-o INDEX",
		"build -o x g0.fa --labels fancy": "--labels", "build -o x g0.fa --max-memory lots": "--max-memory", "mems -x refs.dawg -l 0": "--min-length",
		"classify -x refs.dawg --format xml": "--format", "classify -x refs.dawg -1 r1.fq": "-1 and -2", "classify -x refs.dawg --margin 2": "--margin",
		"classify -x refs.dawg --taxon 2": "--taxon-out", "classify -x refs.dawg --samples s.csv": "--outdir", "classify -x refs.dawg --taxonomy t": "--ref",
		"classify -x refs.dawg --partial p": "--set", "locate -x refs.dawg --top 0 A": "--top", "merge": "partial result", "completion csh": "bash",
	} {
		l.fails("dawgma "+arguments+" < /dev/null", 2, words, "--help")
	}
}

func TestBadFilesExitWith1AndLeaveNothing(t *testing.T) {
	l := newLab(t, 3000)
	l.ok("head -c -30 reads.fq > cut.fq; head -n -4 r2.fq > short.fq; head -c 9000 refs.dawg > cut.dawg; ln -s reads.fq link.fq")
	l.write("protein.fa", ">p\n"+strings.Repeat("MKVLEEFQRPLI", 20)+"\n")
	const classify = "dawgma classify -o calls --report report "
	for script, words := range map[string][]string{
		classify + "-x refs.dawg cut.fq":                                 {"cut.fq", "3000", "r2999"},
		classify + "-x refs.dawg -1 r1.fq -2 short.fq":                   {"short.fq", "r2999"},
		classify + "-x cut.dawg reads.fq":                                {"cut.dawg", "damaged"},
		classify + "-x reads.fq reads.fq":                                {"reads.fq", "not a dawgma index"},
		classify + "-x cut.dawg nothing.fq":                              {"nothing.fq"},
		classify + "-x cut.dawg --summary nowhere/s reads.fq":            {"nowhere/s"},
		classify + "-x refs.dawg --classified-out link.fq reads.fq":      {"link.fq", "input"},
		classify + "-x refs.dawg --summary refs.dawg reads.fq":           {"refs.dawg", "input"},
		classify + "-x refs.dawg -l 5 reads.fq":                          {"chance"},
		"ulimit -f 20; trap '' XFSZ; " + classify + "-x refs.dawg r1.fq": {"calls"},
		"dawgma build -o new.dawg g0.fa protein.fa":                      {"protein.fa", "protein"},
		"dawgma build -o g0.fa g0.fa":                                    {"g0.fa", "input"},
	} {
		l.fails(script, 1, words...)
	}
	l.fails("dawgma build -o new.dawg g0.fa --max-memory 1M", 75, "out of memory", "dawgma shard")
}

func TestACutCompressedFileNeverSucceeds(t *testing.T) {
	l := newLab(t, 300)
	whole := l.ok("gzip < reads.fq")
	for i := range 200 {
		l.write("cut.gz", whole[:1+i*(len(whole)-2)/199])
		if _, stderr, code := l.run("dawgma classify -x refs.dawg cut.gz"); code != 1 || !strings.Contains(stderr, "cut.gz") {
			t.Fatalf("cut %d: exit %d: %s", i, code, stderr)
		}
	}
}

func TestAFileThatIsSeenToBeIncompleteIsAnError(t *testing.T) {
	l := newLab(t, 20)
	l.writeBAM("whole.bam", samHeader+samRecord("r", 4, l.reads[0]))
	l.ok("head -c -28 whole.bam > cut.bam; (gzip < r1.fq; cat r2.fq) > joined.fq.gz; (gzip < g0.fa; cat g1.fa) > joined.fa.gz")
	l.ok("mkdir -p run/late; cp r1.fq run; cp reads.fq run/late")
	const classify = "dawgma classify -q -x refs.dawg --report report -o calls "
	l.fails(classify+"cut.bam", 1, "cut.bam", "truncated", "end-of-file block")
	l.fails(classify+"joined.fq.gz", 1, "joined.fq.gz", "not gzip")
	l.fails(classify+"run", 1, "its folder late")
	l.prints("mkdir run/late/deep; mv run/late/*.* run/late/deep", "")
	l.fails(classify+"run", 1, "its folder late")
	l.fails("dawgma index -o DB joined.fa.gz", 1, "joined.fa.gz", "not gzip")
	l.prints("(gzip < reads.fq; head -c 500 /dev/zero) | dawgma classify -q -x refs.dawg 2>&1", l.ok("dawgma classify -x refs.dawg reads.fq"))
}

func TestClosedStdout(t *testing.T) {
	l := newLab(t, 1)
	const endless = `{ while cat reads.fq; do :; done 2> /dev/null || true; } | `
	l.prints(endless+"dawgma ms -x refs.dawg 2> log | head -n 1; cat log", "read_id\tlength\tms\n")
	l.fails(endless+"dawgma classify -x refs.dawg --report report | head -n 1", 1, "not written")
}

// The input stays open, so the row can only come from a run that does not wait for more.
func TestASlowPipeGetsItsRowAndASignalLeavesNothing(t *testing.T) {
	l := newLab(t, 1)
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGKILL} {
		cmd := l.command("exec dawgma classify -x refs.dawg --format kraken --report report --classified-out found.fq")
		stdin, stdout := fixture.Must(cmd.StdinPipe()), fixture.Must(cmd.StdoutPipe())
		fixture.Must(0, cmd.Start())
		fixture.Must(io.WriteString(stdin, l.read("reads.fq")))
		if row := fixture.Must(bufio.NewReader(stdout).ReadString('\n')); !strings.HasPrefix(row, "C\tr0\t") {
			t.Errorf("got the row %q", row)
		}
		fixture.Must(0, cmd.Process.Signal(signal))
		err := cmd.Wait()
		if cmd.ProcessState.Sys().(syscall.WaitStatus).Signal() != signal || l.ok("ls report found.fq 2> /dev/null || true") != "" {
			t.Errorf("%v: ended with %v, and left\n%s", signal, err, l.files())
		}
	}
}

func TestAKilledBuildKeepsTheOldIndex(t *testing.T) {
	l := newLab(t, 1)
	old := l.read("refs.dawg")
	// The FIFO opens only once the build is reading it, with its output created.
	l.ok(`mkfifo slow.fa; dawgma build -o refs.dawg g0.fa slow.fa & exec 3> slow.fa; kill -KILL $!; ! wait $!`)
	if l.read("refs.dawg") != old {
		t.Error("the index changed")
	}
}

func TestMemoryDoesNotGrowWithTheInput(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("reads /proc")
	}
	l := newLab(t, 2000)
	cmd := l.command("exec dawgma classify -t 2 -x refs.dawg --report report --abundance abundance -o /dev/null")
	stdin, reads := fixture.Must(cmd.StdinPipe()), l.read("reads.fq")
	fixture.Must(0, cmd.Start())
	peakAfter := func(copies int) (kibibytes int) {
		for range copies {
			fixture.Must(io.WriteString(stdin, reads))
		}
		_, line, _ := strings.Cut(string(fixture.Must(os.ReadFile(fmt.Sprintf("/proc/%d/status", cmd.Process.Pid)))), "VmHWM:")
		fixture.Must(fmt.Sscan(line, &kibibytes))
		return kibibytes
	}
	if few, many := peakAfter(15), peakAfter(135); many > few+few/4 {
		t.Errorf("%d KiB after 30,000 reads, and %d after 300,000", few, many)
	}
	fixture.Must(0, stdin.Close())
	fixture.Must(0, cmd.Wait())
}

func TestAnIndexLargerThanMemoryWarnsOfSharding(t *testing.T) {
	l := newLab(t, 1)
	paths := []string{l.dir + "/refs.dawg"}
	if !strings.Contains(sizeWarning(paths, 1000), "shard") || sizeWarning(paths, 1<<30) != "" {
		t.Errorf("warned %q and %q", sizeWarning(paths, 1000), sizeWarning(paths, 1<<30))
	}
}
