# Snakemake reads this unasked, because it lies beside the Snakefile.
cores: all
scheduler: greedy  # the default one needs a solver
rerun-incomplete: true
nolock: true  # the workflow takes a lock of its own, which a killed run does not leave behind
quiet: [host, reason, rules]  # each job would list its source files
