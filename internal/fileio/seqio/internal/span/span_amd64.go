//go:build !purego

package span

// Of returns how many leading bytes of b are in the class. It uses SSE2 and
// reads nothing beyond b.
//
//go:noescape
func Of(b []byte, class Class) int
