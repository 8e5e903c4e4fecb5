package cli

import (
	"fmt"
	"strconv"
	"testing"

	"github.com/dawgma/dawgma/internal/testkit/fixture"
	"github.com/dawgma/dawgma/internal/testkit/oracle"
)

// peak returns the exit code of a command, its messages and the most bytes that it held.
func (l *lab) peak(command string) (code int, stderr string, bytes int) {
	kibibytes, stderr, code := l.run("peak " + command)
	return code, stderr, fixture.Must(strconv.Atoi(kibibytes)) << 10
}

func TestALongSequenceStaysWithinTheMemory(t *testing.T) {
	if isRaceBuild() {
		t.Skip("the race detector takes memory of its own")
	}
	l := newLab(t, 1)
	l.write("chunk", oracle.Random(oracle.Seeded(3), "ACGT", 1_000_000)+"\n")
	l.ok("for n in 40 200; do (echo '>chr'; for i in $(seq $n); do cat chunk; done) > $n.fa; done")
	for command, want := range map[string]int{
		"index -o HOST --filter-only 40.fa": 0, "index -o DB 40.fa": exitMemory, "index -o DB --filter-only 200.fa": exitMemory, "build -o x.dawg 200.fa": exitMemory,
	} {
		if code, stderr, bytes := l.peak("dawgma " + command + " --max-memory 100M"); code != want || bytes > 110e6 {
			t.Errorf("%s: exit %d with %d bytes and %q", command, code, bytes, stderr)
		}
	}
	l.ok("dawgma index -o DB g0.fa")
	l.fails("dawgma classify -x DB --max-memory 100M -o calls 200.fa", exitMemory, "may use 100 MB")
}

func isRaceBuild() bool { return buildSetting("-race") == "true" }

func TestTheDefaultsAreThoseOfTheSlurmJob(t *testing.T) {
	l := newLab(t, 1)
	for _, job := range []string{"SLURM_MEM_PER_NODE=50", "SLURM_MEM_PER_CPU=25 SLURM_CPUS_PER_TASK=2"} {
		l.fails(job+" dawgma build -o new.dawg g0.fa", exitMemory, "52 MB")
		l.ok(job + " dawgma build -o /dev/null g0.fa --max-memory 1G")
	}
	const threads = "SLURM_MEM_PER_NODE=0 SLURM_CPUS_PER_TASK=1 dawgma classify -x refs.dawg reads.fq --summary - %s | grep -o '\"threads.*'"
	l.prints(fmt.Sprintf(threads+";"+threads, "", "-t 3"), "\"threads\": 1\n\"threads\": 3\n")
	l.fails("dawgma index -o DB g0.fa --max-memory 1,5G", exitMisuse, "1.5G")
}
