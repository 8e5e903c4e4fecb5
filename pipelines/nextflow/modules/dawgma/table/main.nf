process DAWGMA_TABLE {
    tag "${meta.id}"
    label 'process_single'

    input:
    tuple val(meta), val(names), path(reports, stageAs: 'reports/?')

    output:
    tuple val(meta), path('*.tsv'), emit: table
    path 'versions.yml', emit: versions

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
    printf '"%s":\\n    dawgma: %s\\n' '${task.process}' "\$(dawgma --version | cut -d ' ' -f 2)" > versions.yml
    """

    stub:
    def prefix = (task.ext.prefix ?: "${meta.id}").replace("'", "'\\''")
    """
    prefix='${prefix}'
    touch "\$prefix.tsv"
    printf '"%s":\\n    dawgma: %s\\n' '${task.process}' "\$(dawgma --version | cut -d ' ' -f 2)" > versions.yml
    """
}
