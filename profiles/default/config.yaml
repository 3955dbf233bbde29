# Snakemake reads this unasked, because it lies beside the Snakefile.
cores: all
scheduler: greedy  # the default one needs a solver
rerun-incomplete: true
nolock: true  # the workflow takes a lock of its own, which a killed run does not leave behind
quiet: [host, reason, rules]  # each job would list its source files
# All but source-cache, which Snakemake keeps in the home folder and fails to make if it cannot write there.
shared-fs-usage:
  [persistence, input-output, software-deployment, software-deployment-cache, sources, storage-local-copies]
