//go:build !amd64 || purego

package span

// Of returns how many leading bytes of b are in the class.
func Of(b []byte, class Class) int { return spanPortable(b, class) }
