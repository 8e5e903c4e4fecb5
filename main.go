// Dawgma classifies DNA reads by their exact matches in a pangenome.
package main

import (
	"os"

	"github.com/dawgma/dawgma/internal/cli"
)

func main() { os.Exit(cli.Run(os.Args)) }
