// Package pipelines streams reads past an index. Classify, MS and MEMs are the
// commands of those names: each takes reads in any format that dawgma does,
// spreads them over a pool of goroutines, and gives its results in input order,
// as rows to a writer, as values to a function, or both.
//
// Memory does not grow with the input, and a slow pipe gets each result at once.
// Cancelling the context ends a query as soon as the batches in hand are matched
// and any call of the caller's writers has returned. The only goroutines that
// outlive a query are those blocked in a Read of the caller's own readers.
//
// An index too large for one machine is searched one shard a job: see Partials.
// The folders snakemake and nextflow hold the workflows that run dawgma over shards and samples.
package pipelines
