process DAWGMA_TABLE {
    tag "${meta.id}"
    label 'process_single'

    input:
    tuple val(meta), val(names), path(reports, stageAs: 'reports/?')

    output:
    tuple val(meta), path('*.tsv'), emit: table
    tuple val("${task.process}"), val('dawgma'), eval("dawgma --version | cut -d ' ' -f 2"), topic: versions, emit: versions_dawgma

    when:
    task.ext.when == null || task.ext.when

    script:
    def args = task.ext.args ?: ''
    def prefix = (task.ext.prefix ?: "${meta.id}").replace("'", "'\\''")
    def name_flags = names.collect { name -> '--name ' + "'" + name.toString().replace("'", "'\\''") + "'" }.join(' ')
    """
    prefix='${prefix}'
    dawgma table ${reports} ${name_flags} --output "\$prefix.tsv" \\
        --threads ${task.cpus} ${args}
    """

    stub:
    def prefix = (task.ext.prefix ?: "${meta.id}").replace("'", "'\\''")
    """
    prefix='${prefix}'
    touch "\$prefix.tsv"
    """
}
