# A user's config, written against format version 1. config.csv has the numbers that it gave then,
# on the synthetic archive.
data: {timeout: 10, folders: [data/raw]}
simulation: {replications: 4, shards: 2}
specs:
  paper:
    villages: [1, 2, 3, 4, 6, 9, 12, 15, 19, 20, 21, 23, 24, 25, 29, 31, 32, 33, 36, 39]
  realigned:
    title: A name that a later release also ships
    measures: [visitcome, visitgo]
    outcome: bed
    covariates: [leader, age, caste]
    instruments: covariates
    contextual: [leader]
    links: sample
    stacked_effects: separate
    vcov: jackknife
    ols_vcov: same
robustness:
  given:
    rates: {p0_1: 0.002, p1_1: 0.14, p0_2: 0.001, p1_2: 0.11}
    peers: mean_filled
    small_sample: true
