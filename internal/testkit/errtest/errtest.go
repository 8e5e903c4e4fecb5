// Package errtest checks the messages of errors. It imports nothing of dawgma's, so that the
// tests of any package can use it.
package errtest

import (
	"strings"
	"testing"
)

// Want fails the test unless the message of err has each of the parts.
func Want(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("got the error %v, want one with %q", err, part)
		}
	}
}
