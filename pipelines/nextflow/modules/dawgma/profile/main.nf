// Returns the bytes of a file or a database. A host's parts, which are in a folder of their own, are not read.
def sizeOf(path, withParts) {
    def sizes = []
    if (path.isDirectory()) {
        path.eachFile { entry -> sizes.add(entry.isFile() || withParts ? sizeOf(entry, withParts) : 0) }
    }
    return path.isDirectory() ? sizes.sum(0) : path.size()
}

// Returns the lines of a sample sheet for some metas, each of which has the next so many files.
def sheetOf(samples, files) {
    def lines = [['sample', 'fastq_1', 'fastq_2', 'control']]
    def rest = files.collect { file -> file.toString() }.iterator()
    samples.each { sample ->
        def singles = sample.single_end ? sample.files : sample.singles ?: 0
        def lanes = [2] * (sample.files - singles).intdiv(2) + [1] * singles
        lanes.each { mates -> lines.add([sample.id, rest.next(), mates == 2 ? rest.next() : '', sample.control ? 'yes' : 'no']) }
    }
    return lines.collect { cells -> cells.collect { cell -> '"' + "${cell}".replace('"', '""') + '"' }.join(',') }
}

// Returns the limit on the memory of the whole search, which has room for any host.
def limitOf(max_memory, host) {
    return MemoryUnit.of("${max_memory}".toUpperCase().replace('I', '')) + 1.B * (host ? sizeOf(host.toRealPath(), false) : 0)
}

process DAWGMA_PROFILE {
    tag "${meta.id}"
    label 'process_medium'
    memory {
        meta2.max_memory
            ? 2.GB * (task.attempt - 1) + limitOf(meta2.max_memory, host)
            : 2.GB * task.attempt + 1.B * (sizeOf(index.toRealPath(), true) + (host ? sizeOf(host.toRealPath(), false) : 0))
    }

    input:
    tuple val(meta), val(samples), path(reads, stageAs: 'reads/?/*', arity: '1..*')
    tuple val(meta2), path(index, stageAs: 'index')
    tuple val(meta3), path(host, stageAs: 'host')

    output:
    tuple val(meta), path('*.tsv'), emit: profile
    tuple val(meta), path('*.html'), emit: page
    tuple val("${task.process}"), val('dawgma'), eval("dawgma --version | cut -d ' ' -f 2"), topic: versions, emit: versions_dawgma

    when:
    task.ext.when == null || task.ext.when

    script:
    def args = task.ext.args ?: ''
    def prefix = (task.ext.prefix ?: "${meta.id}").replace("'", "'\\''")
    def sheet = sheetOf(samples, reads).collect { line -> "'" + line.replace("'", "'\\''") + "'" }.join(' ')
    def limit = meta2.max_memory ? " --max-memory ${limitOf(meta2.max_memory, host).toBytes()}" : ''
    """
    prefix='${prefix}'
    printf '%s\\n' ${sheet} > samples.csv
    dawgma profile --index ${index}${limit} ${host ? "--host ${host}" : ''} --samples samples.csv \\
        --output "\$prefix.tsv" --html "\$prefix.html" \\
        --threads ${task.cpus} ${args}
    """

    stub:
    def prefix = (task.ext.prefix ?: "${meta.id}").replace("'", "'\\''")
    """
    prefix='${prefix}'
    touch "\$prefix.tsv" "\$prefix.html"
    """
}
