// Returns the bytes of a database's router. The parts, which are in a folder of their own, are not read.
def routerSize(database) {
    def sizes = []
    database.eachFile { entry -> sizes.add(entry.isFile() ? entry.size() : 0) }
    return sizes.sum(0)
}

process DAWGMA_FILTER {
    tag "${meta.id}"
    label 'process_medium'
    memory { 2.GB * task.attempt + 1.B * routerSize(host.toRealPath()) }

    input:
    tuple val(meta), path(reads, stageAs: 'reads/?/*', arity: '1..*')
    tuple val(meta2), path(host, stageAs: 'host')

    output:
    tuple val(meta), path('kept*.reads', arity: '1..2'), emit: reads
    tuple val(meta), path('*.filter.json'), emit: summary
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
    // These names keep the input's format, and the pairs of a BAM file, or those beside single reads, stay in one file.
    def kept = meta.single_end || meta.singles ? 'kept.reads' : 'kept#.reads'
    """
    prefix='${prefix}'
    dawgma filter --index ${host} ${input} \\
        --output '${kept}' --summary "\$prefix.filter.json" \\
        --threads ${task.cpus} ${args}
    """

    stub:
    def prefix = (task.ext.prefix ?: "${meta.id}").replace("'", "'\\''")
    """
    prefix='${prefix}'
    touch ${meta.single_end || meta.singles ? 'kept.reads' : 'kept_1.reads kept_2.reads'} "\$prefix.filter.json"
    """
}
