//go:build !linux && !darwin

package mem

import "math"

func systemAvailable() int { return math.MaxInt }

func residentBytes() int { return math.MaxInt }
