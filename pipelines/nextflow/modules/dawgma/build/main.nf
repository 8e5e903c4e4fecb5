process DAWGMA_BUILD {
    tag "${meta.id}"
    label 'process_high_memory'
    // meta.memory is the estimate in bytes from `dawgma shard`.
    memory { meta.memory ? 500.MB + 1.B * meta.memory * (task.attempt + 1) / 2 : 8.GB * task.attempt }

    input:
    tuple val(meta), path(manifest), path(fasta, stageAs: 'genomes/?/*', arity: '0..*')
    path taxonomy
    path seqid2taxid

    output:
    tuple val(meta), path('*.dawg'), emit: index
    tuple val("${task.process}"), val('dawgma'), eval("dawgma --version | cut -d ' ' -f 2"), topic: versions, emit: versions_dawgma

    when:
    task.ext.when == null || task.ext.when

    script:
    def args = task.ext.args ?: ''
    def prefix = (task.ext.prefix ?: "${meta.id}").replace("'", "'\\''")
    // A manifest's paths start from the folder that it was staged from.
    def genomes = manifest ? "--manifest \"\$(readlink ${manifest} || echo ${manifest})\"" : "${fasta}"
    def taxa = (taxonomy ? "--taxonomy ${taxonomy}" : '') + (seqid2taxid ? " --seqid2taxid ${seqid2taxid}" : '')
    """
    prefix='${prefix}'
    dawgma build ${genomes} ${taxa} --output "\$prefix.dawg" \\
        --threads ${task.cpus} ${args}
    """

    stub:
    def prefix = (task.ext.prefix ?: "${meta.id}").replace("'", "'\\''")
    """
    prefix='${prefix}'
    touch "\$prefix.dawg"
    """
}
