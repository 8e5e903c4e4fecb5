process DAWGMA_MERGE {
    tag "${meta.id}"
    label 'process_low'

    input:
    tuple val(meta), path(scores, stageAs: 'scores/?')

    output:
    tuple val(meta), path('*.calls.tsv.gz'), emit: calls
    tuple val(meta), path('*.report.txt'), emit: report
    tuple val(meta), path('*.abundance.tsv'), emit: abundance
    tuple val(meta), path('*.presence.tsv'), emit: presence
    tuple val("${task.process}"), val('dawgma'), eval("dawgma --version | cut -d ' ' -f 2"), topic: versions, emit: versions_dawgma

    when:
    task.ext.when == null || task.ext.when

    script:
    def args = task.ext.args ?: ''
    def prefix = (task.ext.prefix ?: "${meta.id}").replace("'", "'\\''")
    """
    prefix='${prefix}'
    dawgma merge ${scores} \\
        --sample-name "\$prefix" --output "\$prefix.calls.tsv.gz" \\
        --report "\$prefix.report.txt" --abundance "\$prefix.abundance.tsv" --presence "\$prefix.presence.tsv" \\
        --threads ${task.cpus} ${args}
    """

    stub:
    def prefix = (task.ext.prefix ?: "${meta.id}").replace("'", "'\\''")
    """
    prefix='${prefix}'
    gzip < /dev/null > "\$prefix.calls.tsv.gz"
    touch "\$prefix.report.txt" "\$prefix.abundance.tsv" "\$prefix.presence.tsv"
    """
}
