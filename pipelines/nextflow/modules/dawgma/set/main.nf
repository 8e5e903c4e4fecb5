process DAWGMA_SET {
    tag "${meta.id}"
    label 'process_single'

    input:
    tuple val(meta), path(indexes, stageAs: 'indexes/?/*')

    output:
    tuple val(meta), path('*.set'), emit: shard_set
    path 'versions.yml', emit: versions

    when:
    task.ext.when == null || task.ext.when

    script:
    def args = task.ext.args ?: ''
    def prefix = (task.ext.prefix ?: "${meta.id}").replace("'", "'\\''")
    """
    prefix='${prefix}'
    dawgma set ${indexes} --output "\$prefix.set" \\
        --threads ${task.cpus} ${args}
    printf '"%s":\\n    dawgma: %s\\n' '${task.process}' "\$(dawgma --version | cut -d ' ' -f 2)" > versions.yml
    """

    stub:
    def prefix = (task.ext.prefix ?: "${meta.id}").replace("'", "'\\''")
    """
    prefix='${prefix}'
    touch "\$prefix.set"
    printf '"%s":\\n    dawgma: %s\\n' '${task.process}' "\$(dawgma --version | cut -d ' ' -f 2)" > versions.yml
    """
}
