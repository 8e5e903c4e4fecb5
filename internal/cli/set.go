package cli

import (
	"bufio"

	"github.com/urfave/cli/v2"

	"github.com/dawgma/dawgma/refindex"
)

func (s *session) setCommand() *cli.Command {
	return s.command(toStdout, &cli.Command{
		Name:      "set",
		Usage:     "describe a set of shards, for jobs that search one each",
		UsageText: "dawgma set -o SET INDEX...",
		Description: `The description is small. It has the checksum, genomes, taxonomy and size of each shard.

   dawgma set -o refs.set shards/*.dawg`,
		Flags: []cli.Flag{indexFlag()},
		Action: func(c *cli.Context) error {
			if err := takeIndexArguments(c); err != nil {
				return err
			}
			return s.lookup(c, nil, func(index *refindex.Index, out *bufio.Writer) error { return index.WriteSet(out) })
		},
	})
}
