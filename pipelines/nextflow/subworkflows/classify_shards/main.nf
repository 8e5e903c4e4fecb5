include { DAWGMA_CLASSIFY } from '../../modules/dawgma/classify'
include { DAWGMA_MERGE } from '../../modules/dawgma/merge'
include { DAWGMA_PARTIAL as DAWGMA_MATCH } from '../../modules/dawgma/partial'
include { DAWGMA_PARTIAL as DAWGMA_SCORE } from '../../modules/dawgma/partial'
include { DAWGMA_SET } from '../../modules/dawgma/set'

// Emits [meta, files] as soon as a sample has a file from every shard. They are
// sorted, so that the next task's cache key does not depend on timing.
def gather(partials, shard_count) {
    return partials
        .combine(shard_count)
        .map { meta, partial, count -> [groupKey(meta, count), partial] }
        .groupTuple()
        .map { key, files -> [key.getGroupTarget(), files.toSorted { file -> file.name }] }
}

// Classifies each sample with one task for each shard and round, or with a single
// task if there is one shard.
workflow CLASSIFY_SHARDS {
    take:
    reads // [meta, reads]
    indexes // the index of each shard

    main:
    def all = indexes.toSortedList { index -> index.toString() }.map { files -> [[id: 'shards'], files] }
    def several = all.filter { _meta, files -> files.size() > 1 }
    def shards = several.flatMap { _meta, files -> files }
    def shard_count = several.map { _meta, files -> files.size() }

    DAWGMA_CLASSIFY(reads, all.filter { _meta, files -> files.size() == 1 })

    DAWGMA_SET(several)
    DAWGMA_MATCH(reads.map { meta, files -> [meta, files, []] }.combine(shards), DAWGMA_SET.out.shard_set)
    DAWGMA_SCORE(reads.join(gather(DAWGMA_MATCH.out.partial, shard_count)).combine(shards), DAWGMA_SET.out.shard_set)
    DAWGMA_MERGE(gather(DAWGMA_SCORE.out.partial, shard_count))

    calls = DAWGMA_CLASSIFY.out.calls.mix(DAWGMA_MERGE.out.calls)
    report = DAWGMA_CLASSIFY.out.report.mix(DAWGMA_MERGE.out.report)
    abundance = DAWGMA_CLASSIFY.out.abundance.mix(DAWGMA_MERGE.out.abundance)
    presence = DAWGMA_CLASSIFY.out.presence.mix(DAWGMA_MERGE.out.presence)

    emit:
    calls
    report
    abundance
    presence
}
