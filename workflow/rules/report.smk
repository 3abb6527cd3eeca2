# Tables -> the page, the figures and LaTeX. What is marked report() also goes into `snakemake --report`.


report: "../report/workflow.rst"


rule report:
    """One self-contained page, with its figures as files and its main tables as LaTeX."""
    input:
        tables=[
            *rules.summary.output.tables,
            *rules.papers.output.tables,
            *rules.confusions.output,
            rules._find_seen_music.output.shared,
            rules.collect_costs.output.table,
            *rules.inventory.output.tables,
        ],
        experiments=experiment_tables,
        papers=[file for file in rules.papers.output.papers if file.endswith(".csv")],
        sweeps=rules.papers.output.sweeps,
        provenance=rules.inventory.output.provenance,
        published=rules.papers.input.published,
        explanations=rules.papers.input.explanations,
        layouts=rules.papers.input.layouts,
        later_spellers=PUBLISHED / "later-spellers.yaml",
    output:
        html=report("results/report.html", category="Report", labels={"page": "Findings, tables and figures"}),
        # Folders, since the results decide which figures and tables there are.
        figures=report(
            directory("results/figures"),
            patterns=["{name}.svg"],
            category="Figures",
            labels={"figure": "{name}"},
        ),
        latex=report(
            directory("results/tables/latex"),
            patterns=["{name}.tex"],
            category="LaTeX",
            labels={"table": "{name}"},
        ),
    log:
        "logs/report.log",
    localrule: True
    conda:
        "../../environment.yml"
    params:
        settings=lambda wildcards: PLANNER.study("report"),
    message:
        "Writing the report"
    shell:
        JOB
