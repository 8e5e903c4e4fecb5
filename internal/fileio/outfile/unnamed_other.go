//go:build !linux

package outfile

import (
	"errors"
	"os"
)

// Only Linux has files that are named after they are written.

func createUnnamed(string) *os.File { return nil }

func linkUnnamed(*os.File, string) error { return errors.ErrUnsupported }
