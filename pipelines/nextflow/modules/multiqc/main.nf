process MULTIQC {
    label 'process_single'

    input:
    path reports, stageAs: 'reports/*'

    output:
    path 'multiqc_report.html', emit: report
    path 'multiqc_data', emit: data
    tuple val("${task.process}"), val('multiqc'), eval("multiqc --version | sed 's/.* //'"), topic: versions, emit: versions_multiqc

    when:
    task.ext.when == null || task.ext.when

    script:
    def args = task.ext.args ?: ''
    // Only the suffix is cut from a report's name, so that no sample is renamed or merged.
    def settings = '{fn_clean_exts: [{type: regex, pattern: "[.]report[.]txt$"}], fn_clean_trim: []}'
    """
    multiqc --no-version-check --module kraken --cl-config '${settings}' ${args} reports
    # MultiQC writes nothing if no sample has reads.
    mkdir -p multiqc_data
    test -e multiqc_report.html || echo '<!DOCTYPE html><title>MultiQC</title>No sample has reads.' > multiqc_report.html
    """

    stub:
    """
    mkdir multiqc_data
    touch multiqc_report.html
    """
}
