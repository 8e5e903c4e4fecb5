process DAWGMA_PART {
    tag "${meta.id}"
    label 'process_low'
    // meta.memory is the estimate in bytes from the plan's table.
    memory { meta.memory ? 500.MB + 1.B * meta.memory * (task.attempt + 1) / 2 : 5.GB * task.attempt }

    input:
    tuple val(meta), path(plan, stageAs: 'plan')

    output:
    tuple val(meta), path('*.dawg'), emit: part
    tuple val("${task.process}"), val('dawgma'), eval("dawgma --version | cut -d ' ' -f 2"), topic: versions, emit: versions_dawgma

    when:
    task.ext.when == null || task.ext.when

    script:
    def args = task.ext.args ?: ''
    def prefix = (task.ext.prefix ?: "${meta.id}").replace("'", "'\\''")
    """
    prefix='${prefix}'
    dawgma index --from-plan ${plan} --part '${meta.id}' --output "\$prefix.dawg" \\
        --threads ${task.cpus} ${args}
    """

    stub:
    def prefix = (task.ext.prefix ?: "${meta.id}").replace("'", "'\\''")
    """
    prefix='${prefix}'
    touch "\$prefix.dawg"
    """
}
