//go:build !purego

package msengine

import "golang.org/x/sys/cpu"

// hopBMI is hopPortable without a branch: which way a lane goes is a coin toss,
// and a wrong guess costs more than the rest of the hop.
//
//go:noescape
func hopBMI(k *lanes, words, bases *byte, wordBytes, longShift int)

func (k *lanes) hop() {
	if !cpu.X86.HasBMI1 || !cpu.X86.HasBMI2 {
		k.hopPortable()
	} else if k.hops.n > 0 {
		hopBMI(k, &k.g.Words[0], &k.text.Bases[0], k.g.WordBytes, k.g.LongShift())
	}
}
