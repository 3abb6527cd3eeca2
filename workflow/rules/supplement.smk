# Everything that a reviewer needs -> one archive.


use rule write_explorer as _shareable_explorer with:
    input:
        unpack(clean_runs(EXPLORED, shareable, movements=MOVEMENTS)),
        summary=TABLE.format(table="summary"),
    output:
        html=temp("results/explorer-of-supplement.html"),
    log:
        "logs/explorer-of-supplement.log",


rule:
    """One archive with the configuration, provenance, errors per movement, tables and report."""
    name:
        unless_taken("supplement")
    input:
        unpack(supplement_inputs),
    output:
        archive="results/supplement.zip",
    log:
        "logs/supplement.log",
    localrule: True
    conda:
        "../../environment.yml"
    params:
        settings=lambda wildcards: PLANNER.supplement(config),
    message:
        "Packing the supplement"
    shell:
        JOB
