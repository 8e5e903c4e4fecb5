package cli

import (
	"bufio"
	"io"

	"github.com/urfave/cli/v2"

	"github.com/dawgma/dawgma/internal/fileio/infile"
	"github.com/dawgma/dawgma/refindex"
)

// lookup runs a command that reads the index and the given inputs, and prints
// to one output.
func (s *session) lookup(c *cli.Context, inputs []string, write func(*refindex.Index, *bufio.Writer) error) error {
	source, err := s.findIndex(c)
	if err != nil {
		return err
	}
	for _, path := range inputs {
		if err := infile.Check(path); err != nil {
			return err
		}
	}
	out := s.newOutputs(source.files, inputs)
	create := out.create
	if c.Command.Name == "set" {
		create = func(path string) (io.Writer, error) { return out.createAs(jsonFormat, path) }
	}
	file, err := create(c.String("output"))
	if err != nil {
		return err
	}
	index, err := source.load()
	if err != nil {
		return err
	}
	buffered := bufio.NewWriterSize(file, 1<<16)
	if err := write(index, buffered); err != nil {
		return err
	}
	if err := buffered.Flush(); err != nil {
		return err
	}
	return out.Commit()
}

// takeIndexArguments lets a command that has no other arguments name indexes without -x.
func takeIndexArguments(c *cli.Context) error {
	for _, path := range c.Args().Slice() {
		if err := c.Set("index", path); err != nil {
			return err
		}
	}
	if !c.IsSet("index") {
		return misuse("%s needs an index", c.Command.Name)
	}
	return nil
}
