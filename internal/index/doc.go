// Package index is the inside of a refindex.Index: one or more graphs over
// disjoint sequences, and the names and taxonomy of them all. A graph is an index
// file of its own, or a part of a Database.
//
// # Sections
//
// An index file is an indexfile whose sections are named GROUP.ARRAY. All of it is
// verified when it is opened, or for a part when that is first needed. Only what
// matching reads then stays resident.
//
//	meta        JSON: the shapes of the graph and its dictionary, and the Catalog, which version 3
//	            compresses with zstd; a part adds its input's digest
//	arcs        the arcs, the headers of long nodes, and the entry table or, if pruned, the root's arcs and the links
//	labels      the text at two bits a base, or a grammar's literals; one strand if pruned
//	filter      full only: a Bloom filter of the text's q-grams
//	minimizers  pruned only: the places of each minimizer
//	unitigs     pruned only: each unitig's place, length and colour
//	colours     each distinct set of genomes, once
//	nodes       counts, lengths and suffix pointers
//	locate      where sequences end, and level ancestors
//	pieces      each tile's genomes, length and text
//	tiles       with joints only: the order of the genomes, and the tiles at each joint
//	marks       with joints only: where in the genomes some tiles are
//	contigs     names, lengths and ambiguous letters; in a split species, each one's Piece
//	maws        full only: for each arc, the bases that make an absent word
//	grammar     with a grammar only: its rules
//	intervals   with a grammar only: the BWT intervals of the blind search
//
// Packages graph, tiling, dictionary, colour, grammar and succinct draw the layouts.
//
// # Limits
//
// A sequence has up to 2^29 bases. One graph has up to 2^32 nodes, arcs and ACGT runs,
// 2^30 long nodes and 2^31 genomes. A pruned one also has up to 2^31 unitigs, 2^32
// minimizers, 2^30 tiles and 2^39 bases in its tiles. Positions in the text are not limited to 32 bits. A build
// refuses more. In a database, all limits but that on genomes hold for each part alone.
//
// # A database's folder
//
//	manifest.json       the Manifest, with its format's version and a digest
//	parts/*.dawg        pruned index files, each named by a digest of its input
//	router-*            an indexfile that package router describes
//	dawgma-build.lock   an empty file that a build locks
//	dawgma-search.lock  an empty file that searches lock
//	dawgma-work/        the plan and packed sequences of an unfinished build, for the same release only
//
// To save space, a database's part may have "coarse" in its meta, which no other index file has. The place
// of a minimizer is then a block of the text and not a position. That needs minimizers of 11 bases or more.
//
// # A shard set
//
// Its description is JSON of version 1, or 2 for pruned shards: each Shard, and a
// digest of them all. A set is known by its shards' checksums alone, so partial
// results merge whether or not they have the optional fields.
//
// # Optional fields
//
// Genome.Ambiguous, Genome.Role, Genome.Labels and Manifest.Digests need no new version, since a
// release ignores the JSON fields that it does not know. The comment of each says what holds if a file lacks it.
package index
