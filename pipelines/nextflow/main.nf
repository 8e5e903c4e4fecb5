// From a sample sheet, and a manifest of genomes or their index, to calls, reports and MultiQC.

include { DAWGMA_BUILD } from './modules/dawgma/build'
include { DAWGMA_SHARD } from './modules/dawgma/shard'
include { DAWGMA_TABLE } from './modules/dawgma/table'
include { MULTIQC } from './modules/multiqc'
include { CLASSIFY_SHARDS } from './subworkflows/classify_shards'

// Reads the tables with dawgma's own parser, which also checks that their files exist.
def listTables(samples, manifest) {
    def output = new StringBuilder()
    def errors = new StringBuilder()
    def child = (['dawgma', 'list', '--samples', "${samples}"] + (manifest ? ['--manifest', "${manifest}"] : [])).execute()
    child.waitForProcessOutput(output, errors)
    if (child.exitValue() != 0) {
        error(errors.toString().trim())
    }
    errors.toString().readLines().each { line -> log.warn(line) }
    return new groovy.json.JsonSlurper().parseText(output.toString())
}

def literalFile(path) {
    return path ? file("${path}", glob: false, checkIfExists: true) : []
}

// Returns the shards in a file, a folder, globs between commas, or a list of these.
def indexFiles(index) {
    return [index]
        .flatten()
        .collectMany { place ->
            def path = file("${place}", glob: false)
            if (path.isFile()) {
                return [path]
            }
            if (path.isDirectory()) {
                return requireIndexes(path.listFiles().findAll { entry -> entry.name.endsWith('.dawg') }, place)
            }
            return "${place}".tokenize(',').collectMany { pattern -> requireIndexes(files(pattern).findAll { entry -> entry.exists() }, pattern) }
        }
}

def requireIndexes(found, place) {
    if (!found) {
        error("there is no index at ${place}")
    }
    return found
}

def checkParameters() {
    if (!params.samples || !params.manifest == !params.index) {
        error('give --samples SHEET, and either --manifest TABLE or --index INDEX')
    }
    if (params.shards != null && params.max_memory != null) {
        error('give --shards or --max_memory, not both')
    }
    def misplaced = ['min_match', 'shards', 'max_memory', 'taxonomy', 'seqid2taxid', 'build_extra'].find { key -> params[key] }
    if (params.index && misplaced) {
        error("--${misplaced} goes with --manifest: an index is built already")
    }
}

// Returns [meta, reads] for a row of `dawgma list`. The files of pairs alternate.
def readsOf(row) {
    def paths = row.paired ? [row.reads_1, row.reads_2].transpose().flatten() : row.reads_1
    def unsafe = ([row.sample] + paths).find { name -> name.contains('$') }
    if (unsafe) {
        error("${params.samples}: Nextflow would take the dollar sign in ${unsafe} for a variable: rename it")
    }
    return [[id: row.sample, single_end: !row.paired], paths.collect { path -> literalFile(path) }]
}

workflow {
    checkParameters()
    def tables = listTables(params.samples, params.manifest)
    def names = tables.sheet.collect { row -> row.sample }
    def reads = channel.fromList(tables.sheet.collect { row -> readsOf(row) })

    def indexes = channel.empty()
    def versions = channel.empty()
    if (params.index) {
        indexes = channel.fromList(indexFiles(params.index))
    }
    else {
        def genomes = tables.references.collect { path -> literalFile(path) }
        def taxonomy = literalFile(params.taxonomy)
        def seqid2taxid = literalFile(params.seqid2taxid)
        DAWGMA_SHARD([[id: 'references'], literalFile(params.manifest), genomes], taxonomy, seqid2taxid)
        def shards = DAWGMA_SHARD.out.plan
            .join(DAWGMA_SHARD.out.manifests)
            .flatMap { _meta, plan, manifests ->
                def by_name = [manifests].flatten().collectEntries { manifest -> [manifest.baseName, manifest] }
                plan.splitCsv(sep: '\t', header: true).collect { row -> [[id: row.shard, memory: row.build_memory.toLong()], by_name[row.shard], []] }
            }
        DAWGMA_BUILD(shards, taxonomy, seqid2taxid)
        indexes = DAWGMA_BUILD.out.index.map { _meta, index -> index }
        versions = DAWGMA_SHARD.out.versions.mix(DAWGMA_BUILD.out.versions)
    }
    CLASSIFY_SHARDS(reads, indexes)

    // The reports are put in the order of the sheet, and are joined only if every sample has one.
    def reports = CLASSIFY_SHARDS.out.report
        .toList()
        .filter { rows -> rows.size() == names.size() }
        .map { rows ->
            def by_name = rows.collectEntries { meta, report -> [meta.id, report] }
            names.collect { name -> by_name[name] }
        }
    DAWGMA_TABLE(reports.map { ordered -> [[id: 'taxa'], names, ordered] })
    MULTIQC(reports)

    versions
        .mix(CLASSIFY_SHARDS.out.versions, DAWGMA_TABLE.out.versions, MULTIQC.out.versions)
        .map { file -> file.text }
        .unique()
        .collectFile(name: 'versions.yml', storeDir: params.outdir, sort: true)
}
