# Needs the Slurm plugin of Snakemake, which `make slurm` installs.
# To name an account or a partition, copy this file and give the copy to --profile.
executor: slurm
jobs: 100
latency-wait: 60
# squeue works without an accounting database. Use sacct if your site's MinJobAge is under 120 s.
slurm-status-command: squeue
default-resources:
  mem_mb: 2000
  runtime: 15
  # slurm_account: your-account
  # slurm_partition: your-partition
