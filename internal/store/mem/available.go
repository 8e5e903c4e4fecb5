package mem

import (
	"math"
	"os"
	"strconv"
)

// Available returns the bytes that this process may use: the least of the free memory, what
// is left of its cgroup's limit, its own limits and those of its SLURM job. It is
// math.MaxInt if nothing says.
func Available() int { return min(systemAvailable(), slurmMemory()) }

// SLURM enforces a job's limits by a cgroup only where a site turns that on. Elsewhere it
// may poll the job and kill it, so its variables are read too.

// SlurmCPUs returns the CPUs of this task of a SLURM job, or 0 outside one.
func SlurmCPUs() int {
	if cpus := slurmNumber("SLURM_CPUS_PER_TASK"); cpus > 0 {
		return cpus
	}
	return slurmNumber("SLURM_CPUS_ON_NODE")
}

func slurmMemory() int {
	least := math.MaxInt
	for _, mebibytes := range []int{
		slurmNumber("SLURM_MEM_PER_NODE"), // 0 is all of the node's.
		slurmNumber("SLURM_MEM_PER_CPU") * max(SlurmCPUs(), 1),
		slurmNumber("SLURM_MEM_PER_GPU") * slurmNumber("SLURM_GPUS_ON_NODE"),
	} {
		if mebibytes > 0 {
			least = min(least, mebibytes<<20)
		}
	}
	return least
}

// slurmNumber returns 0 for a variable that is not set.
func slurmNumber(variable string) int {
	number, err := strconv.ParseUint(os.Getenv(variable), 10, 31)
	if err != nil {
		return 0
	}
	return int(number)
}
