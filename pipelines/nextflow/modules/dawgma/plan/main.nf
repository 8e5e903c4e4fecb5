process DAWGMA_PLAN {
    tag "${meta.id}"
    label 'process_low'

    input:
    tuple val(meta), path(manifest), path(fasta, stageAs: 'genomes/?/*', arity: '0..*')
    path taxonomy
    path seqid2taxid

    output:
    tuple val(meta), path('*_plan', type: 'dir'), emit: plan
    tuple val(meta), path('*.parts.tsv'), emit: table
    tuple val("${task.process}"), val('dawgma'), eval("dawgma --version | cut -d ' ' -f 2"), topic: versions, emit: versions_dawgma

    when:
    task.ext.when == null || task.ext.when

    script:
    def args = task.ext.args ?: ''
    def prefix = (task.ext.prefix ?: "${meta.id}").replace("'", "'\\''")
    // A manifest's paths start from the folder that it was staged from.
    def genomes = manifest ? "--manifest \"\$(readlink ${manifest} || echo ${manifest})\"" : "${fasta}"
    def taxa = (taxonomy ? "--taxonomy ${taxonomy}" : '') + (seqid2taxid ? " --seqid2taxid ${seqid2taxid}" : '')
    // Without --max-memory, the plan would depend on the memory that this task finds free.
    """
    prefix='${prefix}'
    dawgma index --plan ${genomes} ${taxa} --output "\${prefix}_plan" \\
        --threads ${task.cpus} --max-memory 4GiB ${args} > "\$prefix.parts.tsv"
    """

    stub:
    def prefix = (task.ext.prefix ?: "${meta.id}").replace("'", "'\\''")
    """
    prefix='${prefix}'
    mkdir "\${prefix}_plan"
    printf '%s\\t%s\\t%s\\t%s\\n' part genomes bases build_memory part_001 0 0 0 part_002 0 0 0 > "\$prefix.parts.tsv"
    """
}
