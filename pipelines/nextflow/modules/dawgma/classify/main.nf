// Returns the bytes of a file or a database.
def sizeOf(path) {
    def sizes = []
    if (path.isDirectory()) {
        path.eachFile { entry -> sizes.add(sizeOf(entry)) }
    }
    return path.isDirectory() ? sizes.sum(0) : path.size()
}

process DAWGMA_CLASSIFY {
    tag "${meta.id}"
    label 'process_medium'
    // Nextflow takes every unit as binary, so the request is never below dawgma's limit.
    memory {
        meta2.max_memory
            ? 2.GB * (task.attempt - 1) + MemoryUnit.of("${meta2.max_memory}".toUpperCase().replace('I', ''))
            : 2.GB * task.attempt + 1.B * indexes.sum { index -> sizeOf(index.toRealPath()) }
    }

    input:
    tuple val(meta), path(reads, stageAs: 'reads/?/*', arity: '1..*')
    tuple val(meta2), path(indexes, stageAs: 'indexes/?/*', arity: '1..*')

    output:
    tuple val(meta), path('*.calls.tsv.gz'), emit: calls
    tuple val(meta), path('*.report.txt'), emit: report
    tuple val(meta), path('*.abundance.tsv'), emit: abundance
    tuple val(meta), path('*.presence.tsv'), emit: presence
    tuple val("${task.process}"), val('dawgma'), eval("dawgma --version | cut -d ' ' -f 2"), topic: versions, emit: versions_dawgma

    when:
    task.ext.when == null || task.ext.when

    script:
    def args = task.ext.args ?: ''
    def prefix = (task.ext.prefix ?: "${meta.id}").replace("'", "'\\''")
    // The files of pairs alternate: each lane's first mates, and then its second. Those of single reads come last.
    def files = reads.collect { file -> "'" + file.toString().replace("'", "'\\''") + "'" }
    def paired = meta.single_end ? 0 : files.size() - (meta.singles ?: 0)
    def input = files.indexed().collect { i, file -> i < paired ? "-${i % 2 + 1} ${file}" : file }.join(' ')
    def index_flags = indexes.collect { index -> '--index ' + "'" + index.toString().replace("'", "'\\''") + "'" }.join(' ')
    def limit = meta2.max_memory ? " --max-memory '${meta2.max_memory}'" : ''
    """
    prefix='${prefix}'
    dawgma classify ${index_flags}${limit} ${input} \\
        --sample-name "\$prefix" --output "\$prefix.calls.tsv.gz" \\
        --report "\$prefix.report.txt" --abundance "\$prefix.abundance.tsv" --presence "\$prefix.presence.tsv" \\
        --threads ${task.cpus} ${args}
    """

    stub:
    def prefix = (task.ext.prefix ?: "${meta.id}").replace("'", "'\\''")
    """
    prefix='${prefix}'
    gzip < /dev/null > "\$prefix.calls.tsv.gz"
    touch "\$prefix.report.txt" "\$prefix.abundance.tsv" "\$prefix.presence.tsv"
    """
}
