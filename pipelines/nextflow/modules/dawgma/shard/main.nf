process DAWGMA_SHARD {
    tag "${meta.id}"
    label 'process_low'

    input:
    tuple val(meta), path(manifest), path(fasta, stageAs: 'genomes/?/*', arity: '0..*')
    path taxonomy
    path seqid2taxid

    output:
    tuple val(meta), path('*_shards/shard_*.tsv'), emit: manifests
    tuple val(meta), path('*.plan.tsv'), emit: plan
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
    dawgma shard ${genomes} ${taxa} --outdir "\${prefix}_shards" --output "\$prefix.plan.tsv" \\
        --threads ${task.cpus} ${args}
    """

    stub:
    def prefix = (task.ext.prefix ?: "${meta.id}").replace("'", "'\\''")
    """
    prefix='${prefix}'
    mkdir "\${prefix}_shards"
    touch "\${prefix}_shards"/shard_00{1,2}.tsv
    printf '%s\\t%s\\t%s\\t%s\\n' shard genomes bases build_memory shard_001 0 0 0 shard_002 0 0 0 > "\$prefix.plan.tsv"
    """
}
