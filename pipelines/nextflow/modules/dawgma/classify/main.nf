process DAWGMA_CLASSIFY {
    tag "${meta.id}"
    label 'process_medium'
    memory { 2.GB * task.attempt + 1.B * indexes.sum { index -> index.size() } }

    input:
    tuple val(meta), path(reads, stageAs: 'reads/?/*', arity: '1..*')
    tuple val(meta2), path(indexes, arity: '1..*')

    output:
    tuple val(meta), path('*.calls.tsv.gz'), emit: calls
    tuple val(meta), path('*.report.txt'), emit: report
    tuple val(meta), path('*.abundance.tsv'), emit: abundance
    path 'versions.yml', emit: versions

    when:
    task.ext.when == null || task.ext.when

    script:
    def args = task.ext.args ?: ''
    def prefix = (task.ext.prefix ?: "${meta.id}").replace("'", "'\\''")
    def input = meta.single_end ? "${reads}" : "-1 ${reads[0]} -2 ${reads[1]}"
    def index_flags = indexes.collect { index -> "--index ${index}" }.join(' ')
    """
    prefix='${prefix}'
    dawgma classify ${index_flags} ${input} \\
        --sample-name "\$prefix" --output "\$prefix.calls.tsv.gz" \\
        --report "\$prefix.report.txt" --abundance "\$prefix.abundance.tsv" \\
        --threads ${task.cpus} ${args}
    printf '"%s":\\n    dawgma: %s\\n' '${task.process}' "\$(dawgma --version | cut -d ' ' -f 2)" > versions.yml
    """

    stub:
    def prefix = (task.ext.prefix ?: "${meta.id}").replace("'", "'\\''")
    """
    prefix='${prefix}'
    gzip < /dev/null > "\$prefix.calls.tsv.gz"
    touch "\$prefix.report.txt" "\$prefix.abundance.tsv"
    printf '"%s":\\n    dawgma: %s\\n' '${task.process}' "\$(dawgma --version | cut -d ' ' -f 2)" > versions.yml
    """
}
