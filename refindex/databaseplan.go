package refindex

// This file has BuildDatabase in three steps, so that a cluster can build each part as a job:
// PlanDatabase, WritePart for each part, and FinishDatabase. The last two take only MaxMemory
// and Warn from their sources, and Step and Force from their options.

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/dawgma/dawgma/refindex/internal/database"
)

// PlanDatabase reads the references, writes a plan to the folder planDir, and lists its parts.
// That folder holds all the sequences, and serves only the release that wrote it.
func PlanDatabase(ctx context.Context, planDir string, sources Sources, options DatabaseOptions) ([]PlannedShard, error) {
	if options.Add || len(options.Remove) > 0 || options.FilterOnly {
		return nil, errors.New("only a new database with parts can be planned for separate jobs")
	}
	folder, err := database.Lock(planDir)
	if err != nil {
		return nil, err
	}
	defer folder.Unlock()
	plan, err := planIn(ctx, folder, newSite(sources, options), sources, options)
	if err != nil {
		return nil, err
	}
	return partsOf(plan), nil
}

func partsOf(plan *database.Plan) []PlannedShard {
	parts := make([]PlannedShard, len(plan.Parts))
	for i, part := range plan.Parts {
		parts[i] = PlannedShard{fmt.Sprintf("part_%03d", i+1), part.Genomes(), part.Bases(), part.Memory}
	}
	return parts
}

// WritePart builds the part with the given name. It only reads the plan's folder.
func WritePart(ctx context.Context, w io.Writer, planDir, name string, sources Sources, options DatabaseOptions) error {
	plan, err := database.ReadPlan(planDir)
	if err != nil {
		return err
	}
	parts := partsOf(plan)
	number := slices.IndexFunc(parts, func(part PlannedShard) bool { return part.Name == name })
	if number < 0 {
		return fmt.Errorf("the plan has no part %q, but %s to %s", name, parts[0].Name, parts[len(parts)-1].Name)
	}
	return plan.WritePart(ctx, newSite(sources, options), number, w)
}

// FinishDatabase makes the database in the folder dir from the files that WritePart wrote,
// which it links or copies. It builds any part that is not among them.
func FinishDatabase(ctx context.Context, dir, planDir string, parts []string, sources Sources, options DatabaseOptions) (DatabaseSummary, error) {
	plan, err := database.ReadPlan(planDir)
	if err != nil {
		return DatabaseSummary{}, err
	}
	site := newSite(sources, options)
	folder, err := database.Lock(dir)
	if err != nil {
		return DatabaseSummary{}, err
	}
	defer folder.Unlock()
	if err := folder.Adopt(site, plan, parts); err != nil {
		return DatabaseSummary{}, err
	}
	return finish(ctx, folder, site, plan)
}
