process MULTIQC {
    label 'process_single'

    input:
    path reports, stageAs: 'reports/*'

    output:
    path 'multiqc_report.html', emit: report
    path 'multiqc_data', emit: data
    path 'versions.yml', emit: versions

    when:
    task.ext.when == null || task.ext.when

    script:
    def args = task.ext.args ?: ''
    // Only the suffix is cut from a report's name, so that no sample is renamed or merged.
    def settings = '{fn_clean_exts: [{type: regex, pattern: "[.]report[.]txt$"}], fn_clean_trim: []}'
    """
    multiqc --no-version-check --module kraken --cl-config '${settings}' ${args} reports
    printf '"%s":\\n    multiqc: %s\\n' '${task.process}' "\$(sed -n 's/.*This is MultiQC v//p' multiqc_data/multiqc.log)" > versions.yml
    """

    stub:
    """
    mkdir multiqc_data
    touch multiqc_report.html versions.yml
    """
}
