usage:
  software-stack-deployment:
    # The rules import pitchspell, so Snakemake alone cannot run them. See the README.
    conda: false
  report: true
