process DAWGMA_SET {
    tag "${meta.id}"
    label 'process_single'

    input:
    tuple val(meta), path(indexes, stageAs: 'indexes/?/*')

    output:
    tuple val(meta), path('*.set'), emit: shard_set
    tuple val("${task.process}"), val('dawgma'), eval("dawgma --version | cut -d ' ' -f 2"), topic: versions, emit: versions_dawgma

    when:
    task.ext.when == null || task.ext.when

    script:
    def args = task.ext.args ?: ''
    def prefix = (task.ext.prefix ?: "${meta.id}").replace("'", "'\\''")
    """
    prefix='${prefix}'
    dawgma set ${indexes} --output "\$prefix.set" \\
        --threads ${task.cpus} ${args}
    """

    stub:
    def prefix = (task.ext.prefix ?: "${meta.id}").replace("'", "'\\''")
    """
    prefix='${prefix}'
    touch "\$prefix.set"
    """
}
