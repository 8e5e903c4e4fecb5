process DAWGMA_PARTIAL {
    tag "${meta.id}"
    label 'process_medium'
    memory { 2.GB * task.attempt + 1.B * index.size() }

    input:
    tuple val(meta), path(reads, stageAs: 'reads/?/*', arity: '1..*'), path(matches, stageAs: 'matches/?', arity: '0..*'), path(index)
    tuple val(meta2), path(shard_set)

    output:
    tuple val(meta), path('*.partial'), emit: partial
    tuple val("${task.process}"), val('dawgma'), eval("dawgma --version | cut -d ' ' -f 2"), topic: versions, emit: versions_dawgma

    when:
    task.ext.when == null || task.ext.when

    script:
    def args = task.ext.args ?: ''
    def prefix = "${task.ext.prefix ?: meta.id}.${index.baseName}".replace("'", "'\\''")
    // The files of pairs alternate: each lane's first mates, and then its second. Those of single reads come last.
    def files = reads.collect { file -> "'" + file.toString().replace("'", "'\\''") + "'" }
    def paired = meta.single_end ? 0 : files.size() - (meta.singles ?: 0)
    def input = files.indexed().collect { i, file -> i < paired ? "-${i % 2 + 1} ${file}" : file }.join(' ')
    def match_flags = matches.collect { match -> "--matches ${match}" }.join(' ') + (matches ? ' --for-presence' : '')
    """
    prefix='${prefix}'
    dawgma classify --index ${index} --set ${shard_set} ${match_flags} ${input} \\
        --partial "\$prefix.partial" \\
        --threads ${task.cpus} ${args}
    """

    stub:
    def prefix = "${task.ext.prefix ?: meta.id}.${index.baseName}".replace("'", "'\\''")
    """
    prefix='${prefix}'
    touch "\$prefix.partial"
    """
}
