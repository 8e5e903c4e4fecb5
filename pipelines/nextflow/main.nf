// From a sample sheet, and a manifest of genomes or their database, to a profile with its page, calls, reports and MultiQC.

include { DAWGMA_BUILD } from './modules/dawgma/build'
include { DAWGMA_CLASSIFY } from './modules/dawgma/classify'
include { DAWGMA_DATABASE } from './modules/dawgma/database'
include { DAWGMA_FILTER } from './modules/dawgma/filter'
include { DAWGMA_HOST } from './modules/dawgma/host'
include { DAWGMA_PART } from './modules/dawgma/part'
include { DAWGMA_PLAN } from './modules/dawgma/plan'
include { DAWGMA_PROFILE } from './modules/dawgma/profile'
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

// Returns a database, or the shards in a file, a folder, globs between commas, or a list of these.
def indexFiles(index) {
    return [index]
        .flatten()
        .collectMany { place ->
            def path = file("${place}", glob: false)
            if (path.isFile() || path.resolve('manifest.json').isFile()) {
                return [path]
            }
            if (path.isDirectory()) {
                def entries = []
                path.eachFile { entry -> entries.add(entry) }
                return requireIndexes(entries.findAll { entry -> entry.name.endsWith('.dawg') }, place)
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
    // Nextflow's earlier parser turns such a path into a number, and 007 then into 7.
    def words = workflow.commandLine.tokenize(' =').collect { word -> word.replace("'", '') }
    ['samples', 'outdir', 'manifest', 'index', 'host', 'taxonomy', 'seqid2taxid'].each { key ->
        def at = words.lastIndexOf('--' + key)
        if (params[key] instanceof Number && at >= 0 && words[at + 1] != params[key].toString()) {
            error("Nextflow takes --${key} ${words[at + 1]} for the number ${params[key]}: write it as ./${words[at + 1]}")
        }
    }
    def splits = ['max_memory', 'parts', 'shards']
    if (splits.count { key -> params[key] != null } > 1) {
        error('give only one of --max_memory, --parts and --shards')
    }
    def misplaced = (splits + ['min_match', 'taxonomy', 'seqid2taxid', 'build_extra']).find { key -> params[key] }
    if (params.index && misplaced) {
        error("--${misplaced} goes with --manifest: an index is built already")
    }
    if (params.classify_memory && !("${params.classify_memory}" ==~ /(?i)\d+(\.\d+)? ?([KMGT]i?)?B?/)) {
        error('--classify_memory is not a size such as 500M or 16G')
    }
    def host = params.host ? file("${params.host}", glob: false) : null
    if (params.host && !host.isFile() && !host.resolve('manifest.json').isFile()) {
        error("the host ${params.host} is neither a database nor a FASTA file")
    }
}

// Reports whether the samples are classified against a database, which may be among the given indexes.
def usesDatabase(given) {
    def database = given ? given.any { index -> index.isDirectory() } : params.shards == null
    if (database && given.size() > 1) {
        error('give one database, or index files')
    }
    if (params.classify_memory && !database) {
        error('--classify_memory goes with a database: an index file is searched whole')
    }
    return database
}

// Returns a meta for each part or shard in a plan's table.
def buildsOf(table) {
    return table.splitCsv(sep: '\t', header: true).collect { row -> [id: row.part ?: row.shard, memory: row.build_memory.toLong()] }
}

// Returns [meta, reads] for a row of `dawgma list`. The files of pairs alternate, and those of single reads follow.
def readsOf(row) {
    def paths = row.paired ? [row.reads_1, row.reads_2].transpose().flatten() + (row.singles ?: []) : row.reads_1
    def unsafe = ([row.sample] + paths).find { name -> name.contains('$') }
    if (unsafe) {
        error("${params.samples}: Nextflow would take the dollar sign in ${unsafe} for a variable: rename it")
    }
    return [[id: row.sample, single_end: !row.paired, singles: row.singles?.size() ?: 0], paths.collect { path -> literalFile(path) }]
}

workflow {
    checkParameters()
    def given = params.index ? indexFiles(params.index) : []
    def database = usesDatabase(given)
    def tables = listTables(params.samples, params.manifest)
    def names = tables.sheet.collect { row -> row.sample }
    def samples = tables.sheet.collect { row -> readsOf(row) }
    def reads = channel.fromList(samples)
    def references = [[id: 'references'], literalFile(params.manifest), (tables.references ?: []).collect { path -> literalFile(path) }]
    def taxonomy = literalFile(params.taxonomy)
    def seqid2taxid = literalFile(params.seqid2taxid)

    def indexes = channel.empty()
    if (given) {
        indexes = channel.fromList(given)
    }
    else if (database) {
        DAWGMA_PLAN(references, taxonomy, seqid2taxid)
        def plan = DAWGMA_PLAN.out.plan.join(DAWGMA_PLAN.out.table)
        DAWGMA_PART(plan.flatMap { _meta, folder, table -> buildsOf(table).collect { meta -> [meta, folder] } })
        // The database waits for every part, since its task would build a missing one itself.
        def complete = plan
            .combine(DAWGMA_PART.out.part.map { _meta, part -> part }.toSortedList { part -> part.name }.map { parts -> [parts] })
            .filter { _meta, _folder, table, parts -> parts.size() == buildsOf(table).size() }
        DAWGMA_DATABASE(complete.map { _meta, folder, _table, parts -> [[id: 'database'], folder, parts] })
        indexes = DAWGMA_DATABASE.out.database.map { _meta, folder -> folder }
    }
    else {
        DAWGMA_SHARD(references, taxonomy, seqid2taxid)
        def shards = DAWGMA_SHARD.out.plan
            .join(DAWGMA_SHARD.out.manifests)
            .flatMap { _meta, table, manifests ->
                def by_name = [manifests].flatten().collectEntries { manifest -> [manifest.baseName, manifest] }
                buildsOf(table).collect { meta -> [meta, by_name[meta.id], []] }
            }
        DAWGMA_BUILD(shards, taxonomy, seqid2taxid)
        indexes = DAWGMA_BUILD.out.index.map { _meta, index -> index }
    }
    def host = channel.value([[id: 'host'], literalFile(params.host)])
    if (params.host) {
        if (literalFile(params.host).isFile()) {
            DAWGMA_HOST(host)
            host = DAWGMA_HOST.out.database
        }
        DAWGMA_FILTER(reads, host)
        reads = DAWGMA_FILTER.out.reads
    }
    def classified = database
        ? DAWGMA_CLASSIFY(reads, indexes.collect().map { folders -> [[id: 'database', max_memory: params.classify_memory], folders] })
        : CLASSIFY_SHARDS(reads, indexes)

    // The profile needs all genomes in one task, which several shards are meant to avoid.
    def study = [
        [id: 'profile'],
        samples.indexed().collect { i, sample -> sample[0] + [control: tables.sheet[i].control ?: false, files: sample[1].size()] },
        samples.collectMany { sample -> sample[1] },
    ]
    def whole = indexes.collect().filter { all -> all.size() == 1 }
    DAWGMA_PROFILE(channel.value(study), whole.map { all -> [[id: 'index', max_memory: params.classify_memory], all[0]] }, host)

    // The reports are put in the order of the sheet, and are joined only if every sample has one.
    def reports = classified.report
        .toList()
        .filter { rows -> rows.size() == names.size() }
        .map { rows ->
            def by_name = rows.collectEntries { meta, report -> [meta.id, report] }
            names.collect { name -> by_name[name] }
        }
    DAWGMA_TABLE(reports.map { ordered -> [[id: 'taxa'], names, ordered] })
    MULTIQC(reports)

    channel
        .topic('versions')
        .map { process, tool, version -> "\"${process}\":\n    ${tool}: ${version}\n".toString() }
        .unique()
        .collectFile(name: 'versions.yml', storeDir: params.outdir.toString(), sort: true)
}
