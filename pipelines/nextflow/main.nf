// From a manifest of genomes and a sample sheet to calls, reports and MultiQC.

include { DAWGMA_BUILD } from './modules/dawgma/build'
include { DAWGMA_SHARD } from './modules/dawgma/shard'
include { MULTIQC } from './modules/multiqc'
include { CLASSIFY_SHARDS } from './subworkflows/classify_shards'

// Reads the tables with dawgma's own parser, which also checks that their files exist.
def listTables(samples, manifest) {
    def output = new StringBuilder()
    def errors = new StringBuilder()
    def child = ['dawgma', 'list', '--samples', "${samples}", '--manifest', "${manifest}"].execute()
    child.waitForProcessOutput(output, errors)
    if (child.exitValue() != 0) {
        error(errors.toString().trim())
    }
    return new groovy.json.JsonSlurper().parseText(output.toString())
}

def literalFile(path) {
    return path ? file("${path}", glob: false, checkIfExists: true) : []
}

workflow {
    if (!params.manifest || !params.samples) {
        error('give --manifest TABLE and --samples SHEET')
    }
    if (params.shards != null && params.max_memory != null) {
        error('give --shards or --max_memory, not both')
    }
    def tables = listTables(params.samples, params.manifest)
    def genomes = tables.references.collect { path -> literalFile(path) }
    def taxonomy = literalFile(params.taxonomy)
    def seqid2taxid = literalFile(params.seqid2taxid)
    def reads = channel.fromList(
        tables.samples.collect { name, paths -> [[id: name, single_end: paths.size() == 1], paths.collect { path -> literalFile(path) }] }
    )

    DAWGMA_SHARD([[id: 'references'], literalFile(params.manifest), genomes], taxonomy, seqid2taxid)
    def shards = DAWGMA_SHARD.out.plan
        .join(DAWGMA_SHARD.out.manifests)
        .flatMap { _meta, plan, manifests ->
            def by_name = [manifests].flatten().collectEntries { manifest -> [manifest.baseName, manifest] }
            plan.splitCsv(sep: '\t', header: true).collect { row -> [[id: row.shard, memory: row.build_memory.toLong()], by_name[row.shard], []] }
        }
    DAWGMA_BUILD(shards, taxonomy, seqid2taxid)
    CLASSIFY_SHARDS(reads, DAWGMA_BUILD.out.index.map { _meta, index -> index })
    MULTIQC(CLASSIFY_SHARDS.out.report.map { _meta, report -> report }.toSortedList { report -> report.name })

    DAWGMA_SHARD.out.versions
        .mix(DAWGMA_BUILD.out.versions, CLASSIFY_SHARDS.out.versions, MULTIQC.out.versions)
        .map { versions -> versions.text }
        .unique()
        .collectFile(name: 'versions.yml', storeDir: params.outdir, sort: true)
}
