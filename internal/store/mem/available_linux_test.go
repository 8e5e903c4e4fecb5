package mem

import (
	"math"
	"testing"
	"testing/fstest"
)

func TestWhatIsLeftOfACgroup(t *testing.T) {
	for want, files := range map[int]map[string]string{
		math.MaxInt: {"proc/self/cgroup": "0::/job\n", "sys/fs/cgroup/job/memory.max": "max\n"},
		650: {
			"proc/self/cgroup": "0::/job/step\n", "sys/fs/cgroup/job/step/memory.max": "900\n",
			"sys/fs/cgroup/job/memory.max": "1000\n", "sys/fs/cgroup/job/memory.stat": "anon 300\nfile 600\nshmem 50\nanon_thp 200\n",
		},
		400: {
			"proc/self/cgroup": "5:cpu:/other\n4:blkio,memory:/docker/a\n", "sys/fs/cgroup/memory/memory.limit_in_bytes": "500\n",
			"sys/fs/cgroup/memory/memory.stat": "rss 7\ntotal_cache 400\ntotal_rss 100\n",
		},
	} {
		root := fstest.MapFS{}
		for name, text := range files {
			root[name] = &fstest.MapFile{Data: []byte(text)}
		}
		if got := cgroupRoom(root); got != want {
			t.Errorf("got %d, want %d", got, want)
		}
	}
}
