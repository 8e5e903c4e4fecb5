process DAWGMA_HOST {
    tag "${meta.id}"
    label 'process_high_memory'
    memory { 5.GB * task.attempt }

    input:
    tuple val(meta), path(fasta, stageAs: 'genome/*', arity: '1')

    output:
    tuple val(meta), path("${task.ext.prefix ?: meta.id}", type: 'dir', glob: false), emit: database
    tuple val("${task.process}"), val('dawgma'), eval("dawgma --version | cut -d ' ' -f 2"), topic: versions, emit: versions_dawgma

    when:
    task.ext.when == null || task.ext.when

    script:
    def args = task.ext.args ?: ''
    def prefix = (task.ext.prefix ?: "${meta.id}").replace("'", "'\\''")
    """
    prefix='${prefix}'
    dawgma index --filter-only genome/* --output "\$prefix" \\
        --threads ${task.cpus} ${args}
    """

    stub:
    def prefix = (task.ext.prefix ?: "${meta.id}").replace("'", "'\\''")
    """
    prefix='${prefix}'
    mkdir "\$prefix"
    touch "\$prefix/manifest.json"
    """
}
