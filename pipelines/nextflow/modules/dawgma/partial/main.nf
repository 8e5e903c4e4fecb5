process DAWGMA_PARTIAL {
    tag "${meta.id}"
    label 'process_medium'
    memory { 2.GB * task.attempt + 1.B * index.size() }

    input:
    tuple val(meta), path(reads, stageAs: 'reads/?/*', arity: '1..*'), path(matches, stageAs: 'matches/?', arity: '0..*'), path(index)
    tuple val(meta2), path(shard_set)

    output:
    tuple val(meta), path('*.partial'), emit: partial
    path 'versions.yml', emit: versions

    when:
    task.ext.when == null || task.ext.when

    script:
    def args = task.ext.args ?: ''
    def prefix = (task.ext.prefix ?: "${meta.id}").replace("'", "'\\''")
    def input = meta.single_end ? "${reads}" : "-1 ${reads[0]} -2 ${reads[1]}"
    def match_flags = matches.collect { match -> "--matches ${match}" }.join(' ')
    """
    prefix='${prefix}'
    dawgma classify --index ${index} --set ${shard_set} ${match_flags} ${input} \\
        --partial "\$prefix.${index.baseName}.partial" \\
        --threads ${task.cpus} ${args}
    printf '"%s":\\n    dawgma: %s\\n' '${task.process}' "\$(dawgma --version | cut -d ' ' -f 2)" > versions.yml
    """

    stub:
    def prefix = (task.ext.prefix ?: "${meta.id}").replace("'", "'\\''")
    """
    prefix='${prefix}'
    touch "\$prefix.${index.baseName}.partial"
    printf '"%s":\\n    dawgma: %s\\n' '${task.process}' "\$(dawgma --version | cut -d ' ' -f 2)" > versions.yml
    """
}
