process DAWGMA_DATABASE {
    tag "${meta.id}"
    label 'process_low'
    memory { 1.GB * task.attempt + 2.B * parts.collect { part -> part.size() }.max() }

    input:
    tuple val(meta), path(plan, stageAs: 'inputs/plan'), path(parts, stageAs: 'inputs/?.dawg', arity: '1..*')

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
    dawgma index --from-plan ${plan} ${parts} --output "\$prefix" \\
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
