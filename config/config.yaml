# Every key is described in docs/replication/config.md. To change or add something, put just that in a file of
# your own and run `make CONFIG=your.yaml`.

offline: false       # true: never download
require_data: false  # true: no data is an error, not a run on synthetic data

data:
  path: null                            # a zip or a folder; looked at first
  folders: [data/raw, ../shared/data]   # then these; a download goes to the first
  urls:                                 # each may serve the official zip or a true copy
    - https://web.stanford.edu/~jacksonm/diffusion-science-data.zip
    - https://dataverse.harvard.edu/api/access/datafile/2460959
    - https://github.com/harakumar/Indian-village/archive/afbcda1f955791d965543b47c171bb257366854a.zip
  md5: a61cc1f89000677b46dcfbc492e81b64 # of the official zip
  timeout: 30                           # seconds of silence, at the first try
  fingerprints:                         # of the cleaned content of the reference copy
    households: "4130cd4f3f724b37"
    survey: "37b6091bc9c59929"
    visitgo: "276b5bed403f5273"
    visitcome: "c9357eabd3e89915"
    keroricego: "ffc74b8b258db282"
    keroricecome: "76caea20d8284970"
    borrowmoney: "ef4e8f34afc04228"
    lendmoney: "a5f87a4a672c20b7"
    giveadvice: "c615abacf5793683"
    helpdecision: "7f958a840d0e54e3"
    medic: "83723a04dcbc7135"
    nonrel: "4fbee45fe32eeaa8"
    rel: "0302c63d1dd1b80a"
    templecompany: "cfa483057888f201"
    allVillageRelationships: "474d3cb6538bcf33"
    andRelationships: "96864da3df7f067b"

synthetic:
  seed: 1
  peer: 0.05

specs:
  paper:
    title: As the text describes
    measures: [visitgo, visitcome]
    outcome: y
    covariates: [leader, age, ration, electricity, caste, religion,
                 male, roof, room, bed, latrine, edu, lang, shg, sav, election, own]
    controls: [male, roof, room, bed, latrine, edu, lang, shg, sav, election, own]
    instruments: [leader, latrine_code]  # inferred: the paper's text says every covariate
    contextual: []
    villages: [1, 2, 3, 4, 6, 9, 12, 15, 19, 20, 21, 23, 24, 25, 29, 31, 32, 33, 36, 39, 42, 43,
               45, 46, 47, 48, 50, 51, 52, 55, 57, 59, 60, 62, 64, 65, 67, 68, 70, 71, 72, 73, 75]
    links: census
    peers: sum
    same: census_caste
    unknown: different
    rates: estimated
    rates_by: null
    one_sided: false
    fixed_effects: true
    stacked_effects: shared  # as in the printed column (e), but biased toward zero
    stacked_covariates: separate
    vcov: cluster
    ols_vcov: classical
    small_sample: false
    draws: 1000
    seed: 0

  # What the printed numbers need beyond the text. docs/replication.md explains each key.
  as_printed:
    title: As printed
    same: head_caste
    same_offset: 1
    unknown: drop
    rate_weights: equal
    stacked_covariates: shared
    vcov: second_step

  published_rates:
    title: Printed rates
    rates: {pi1: 0.0357, pi0: 0.0144, p0_1: 0.0020, p1_1: 0.1425, p0_2: 0.0001, p1_2: 0.1079}
    stacked_covariates: shared  # inferred: gives every printed coefficient of column (e)

# Specifications like those above, built only by the `robustness` target.
robustness:
  realigned:
    title: As printed, without the offset
    extends: as_printed
    same_offset: 0
  all_instruments:
    title: Every covariate as instrument
    instruments: covariates
    stacked_effects: separate
  sample_only:
    title: Sample households only
    links: sample
    same: caste
  respondents:
    title: Rates by who was surveyed
    respondent: asked
  all_villages:
    title: All 49 villages
    villages: all
  kerosene_rice:
    title: Kerosene and rice links
    measures: [keroricego, keroricecome]
  borrow_lend:
    title: Borrowing and lending links
    measures: [borrowmoney, lendmoney]
  phi_religion:
    title: Rates identified by religion
    same: religion
  jackknife:
    title: Jackknife errors
    vcov: jackknife
  with_peer_count:
    title: With the number of neighbours
    peer_terms: [peer_sum(outcome), peer_count()]
    peers: sum
    contextual: []
  with_peer_mean:
    title: Share of neighbours
    peer_terms: [peer_mean(outcome)]
    peers: sum
    contextual: []
    stacked_effects: separate

# Table 1. Rates are [p0, p1] for each measure.
simulation:
  seed: 1
  replications: 100
  shards: 4
  groups: [50, 100]
  sizes: [25, 50]
  rates:
    small: [[0.10, 0.20], [0.08, 0.16]]
    large: [[0.20, 0.40], [0.16, 0.32]]
  design: {}

validation:
  seed: 1
  replications: 2000
  shards: 4  # for each case
  draws: 199
  rates:
    small: [[0.10, 0.20], [0.08, 0.16]]
    large: [[0.20, 0.40], [0.16, 0.32]]
  points:
    - {rates: small, size: 10, groups: 200}
    - {rates: small, size: 10, groups: 800}
    - {rates: small, size: 50, groups: 50}
    - {rates: small, size: 50, groups: 200}
    - {rates: large, size: 10, groups: 200}
    - {rates: large, size: 50, groups: 50}
  cases:
    stacked:
      title: S2SLS, symmetrized measures
      design: {network: undirected, symmetrized: true}
    one_measure:
      title: One unsymmetrized measure
      design: {network: undirected}
      measures: 1
    directed:
      title: Directed network
    known_rates:
      title: Known rates
      known_rates: true
    one_sided:
      title: One-sided errors
      design: {false_links: false}
    contextual:
      title: Contextual effects
      design: {contextual: [0.1, 0.1]}
    rates_by:
      title: Rates by category
      design: {rate_spread: 0.5}
    means:
      title: Linear-in-means
      design: {peers: mean, peer: 0.4}
    means_filled:
      title: Linear-in-means, filled
      design: {peers: mean_filled, peer: 0.4}
    blocks:
      title: One network of blocks
      design: {network: undirected, symmetrized: true, cross_links: 0.5}
  # Real surveys, each fitted without and with the options under `declare`. null leaves them out.
  surveys:
    replications: 1000  # or the number above, if that is lower
    rates: [0.005, 0.25]  # of every question
    design: {groups: 120, size: 32, network: undirected, pi1: 0.22, pi0: 0.10, degree_spread: 0.5}
    models:
      sum: {}
      mean_filled: {peers: mean_filled, peer: 0.4}
    cases:
      not_asked_one:
        title: 25% not asked, one measure
        design: {not_asked: 0.25, selection: 0.5}
        declare: {respondent: asked}
      not_asked_two:
        title: 25% not asked, two measures
        measures: 2
        design: {not_asked: 0.25, selection: 0.5}
        declare: {respondent: asked}
      not_asked_symmetrized:
        title: 50% not asked, symmetrized
        measures: 2
        design: {not_asked: 0.5, selection: 0.5, reported_by: either_end}
        declare: {respondent: asked}
      few_not_asked_symmetrized:
        title: 25% not asked, symmetrized
        measures: 2
        design: {not_asked: 0.25, selection: 0.5, reported_by: either_end}
        declare: {respondent: asked}
      not_asked_double:
        title: 25% not asked, double-sampled
        measures: 2
        design: {not_asked: 0.25, selection: 0.5, reported_by: each_end, network: directed}
        declare: {respondent: asked}
      two_questions:
        title: Two questions, effort varies
        measures: 2
        design: {effort_spread: 0.4}
        declare: {merge: true}
      four_questions:
        title: Four questions, effort varies
        measures: 4
        design: {effort_spread: 0.4}
        declare: {merge: true}
      no_outcome_one:
        title: 40% lack the outcome, one measure
        design: {no_outcome: 0.4}
        declare: {missing_outcome: fill}
      no_outcome_two:
        title: 40% lack the outcome, two measures
        measures: 2
        design: {no_outcome: 0.4}
        declare: {missing_outcome: fill}
      cap_6:
        title: Cap of 6 names
        design: {cap: 6}
        declare: {cap: 6}
      cap_4:
        title: Cap of 4 names
        design: {cap: 4}
        declare: {cap: 4}
      cap_3:
        title: Cap of 3 names
        design: {cap: 3}
        declare: {cap: 3}
      cap_2:
        title: Cap of 2 names
        design: {cap: 2}
        declare: {cap: 2}
      all_at_once:
        title: Cap of 5, 15% absent, effort varies
        design: {cap: 5, not_asked: 0.15, selection: 0.5, absent: true, effort_spread: 0.3}
        declare: {cap: 5, respondent: asked, missing_outcome: fill}
      clusters:
        title: Clusters of 4 groups
        measures: 2
        design: {cluster_size: 4, cluster_shock: 0.4}
        declare: {cluster: cluster}
      degree_instrument:
        title: The degree as an instrument
        measures: 2
        declare: {degree_instrument: true}
      partly_mutual:
        title: One measure, 60% of links mutual
        design: {network: directed, mutual: 0.6}
    # Designs that meet every assumption, to count false alarms.
    clean:
      one: {title: One measure}
      two: {title: Two measures, measures: 2}
      directed: {title: Directed truth, measures: 2, design: {network: directed}}
      symmetrized: {title: Symmetrized measures, measures: 2, design: {symmetrized: true}}
      equal: {title: Equal chances of a link, measures: 2, design: {degree_spread: 0.0}}
      unequal: {title: Very unequal degrees, design: {degree_spread: 1.0, peer: 0.03}}
      small:
        title: 500 groups of 6
        design: {groups: 500, size: 6, pi1: 0.5, pi0: 0.2}
      large:
        title: 30 groups of 128, directed
        measures: 2
        design: {groups: 30, size: 128, pi1: 0.08, pi0: 0.04, network: directed}
      sparse:
        title: Sparse, 1.5 links a node
        measures: 2
        design: {pi1: 0.07, pi0: 0.03}
      dense:
        title: Dense, 13 links a node
        design: {pi1: 0.6, pi0: 0.3, peer: 0.02}
      cliques:
        title: Cliques of 5
        design: {cliques: 5, degree_spread: 0.0}
      sizes:
        title: Groups of 10 to 60, one density
        design: {sizes: [10, 20, 30, 40, 50, 60], peer: 0.04}
      wide_sizes:
        title: Groups of 8 to 200, one mean degree
        measures: 2
        design: {sizes: [8, 16, 25, 50, 100, 200], size_exponents: {pi: -1}, groups: 60}

  # Named groups of designs. A case starts from its suite's keys. null leaves a suite out.
  suites:
    capped:
      title: A cap, with peers who did not answer or have no outcome
      replications: 1000
      design: {groups: 120, size: 30, network: undirected, pi1: 0.30, pi0: 0.15, degree_spread: 0.5,
               rates: [[0.005, 0.25]], cap: 5}
      declare: {cap: 5}
      cases:
        cap_alone: {title: "Cap of 5, groups of 30"}
        unasked_30:
          title: With 30% not answering
          design: {not_asked: 0.3}
          declare: {respondent: asked}
        unasked_50:
          title: With 50% not answering
          design: {not_asked: 0.5}
          declare: {respondent: asked}
        unasked_50_selected:
          title: With 50% not answering, by their covariates
          design: {not_asked: 0.5, selection: 0.5}
          declare: {respondent: asked}
        filled_33:
          title: With 33% filled
          design: {no_outcome: 0.33}
          declare: {missing_outcome: fill}
        absent_33:
          title: With 33% absent, by their covariates, and filled
          design: {not_asked: 0.33, selection: 0.5, absent: true}
          declare: {respondent: asked, missing_outcome: fill}
        outside_33:
          title: With 33% outside the node table
          design: {unlisted: 0.33}
          declare: {missing_outcome: fill}
        large_alone:
          title: Cap of 5, 13 true links, groups of 160
          design: &large {groups: 50, size: 160, pi1: 0.11, pi0: 0.055, peer: 0.025,
                          rates: [[0.001, 0.25]]}
        large_outside_15:
          title: With 15% outside the node table
          design: {<<: *large, unlisted: 0.15}
          declare: {missing_outcome: fill}
        large_outside_34:
          title: With 34% outside the node table
          design: {<<: *large, unlisted: 0.34}
          declare: {missing_outcome: fill}
        karnataka_alone:
          title: Karnataka, cap of 4
          networks: microfinance
          design: &karnataka {degree_spread: 0.0, peer: 0.03, rates: [[0.0005, 0.25]], cap: 4}
          declare: {cap: 4}
        karnataka_unasked:
          title: With 54% not answering
          networks: microfinance
          design: {<<: *karnataka, not_asked: 0.54}
          declare: {cap: 4, respondent: asked}
    filled:
      title: 35% of outcomes filled, without fixed effects, in groups of 12
      replications: 1000
      design: {groups: 400, size: 12, network: undirected, pi1: 0.45, pi0: 0.2, degree_spread: 0.3,
               rates: [[0.01, 0.25]], group_effects: false, no_outcome: 0.35}
      declare: {missing_outcome: fill, fixed_effects: false}
      cases:
        filled_sum: {title: Sums}
        filled_sum_two:
          title: Sums, two measures
          design: {rates: [[0.01, 0.25], [0.01, 0.25]]}
        filled_mean_filled:
          title: Means, with mean_filled
          design: {peers: mean_filled, peer: 0.4}
          declare: {peers: mean_filled}
    peer_means:
      title: The mean over peers
      replications: 1000
      design: {groups: 240, size: 28, network: undirected, pi1: 0.25, pi0: 0.12, degree_spread: 0.5,
               rates: [[0.02, 0.3]], peers: mean, peer: 0.4}
      formula: y ~ peer_mean(y) + x1 + x2
      truth: {peer_mean(y): 0.4}
      cases:
        missed_30: {title: 30% of links missed}
        missed_60: {title: 60% of links missed, design: {rates: [[0.02, 0.6]]}}
        many_false:
          title: p0 = 0.1; 130 groups of 50, eight links
          design: {groups: 130, size: 50, pi1: 0.22, pi0: 0.11, rates: [[0.1, 0.3]]}
        mutual_60: {title: 60% of links mutual, design: {network: directed, mutual: 0.6}}
        cap_and_effort:
          title: Cap of 4, and effort varies
          design: {cap: 4, effort_spread: 0.3}
          declare: {cap: 4}
        absent_20:
          title: 20% absent, with no outcome
          design: {not_asked: 0.2, absent: true}
          declare: {respondent: asked, missing_outcome: fill}
        contextual_mean:
          title: With a contextual effect
          design: {contextual: [0.0, 1.0]}
          formula: &with_context y ~ peer_mean(y) + peer_mean(x2) + x1 + x2
          truth: {peer_mean(y): 0.4, peer_mean(x2): 1.0}
        contextual_filled:
          title: The same; the unlinked follow their group; cap of 5
          design: {groups: 200, contextual: [0.0, 1.0], peers: mean_filled, cap: 5}
          formula: *with_context
          truth: {peer_mean(y): 0.4, peer_mean(x2): 1.0}
          declare: {cap: 5}
        contextual_small:
          title: With a contextual effect, in groups of 10
          design: {groups: 800, size: 10, pi1: 0.45, pi0: 0.2, contextual: [0.0, 1.0]}
          formula: *with_context
          truth: {peer_mean(y): 0.4, peer_mean(x2): 1.0}
        treated_share_30:
          title: Share of treated peers, 30% missed
          design: &treated_share
            {peer: 0.0, treated: 0.5, effects: {treated: 1.0, peer_mean(treated): 1.0}}
          formula: y ~ peer_mean(treated) + treated + x1 + x2
          truth: {peer_mean(treated): 1.0}
        treated_share_60:
          title: Share of treated peers, 60% missed
          design: {<<: *treated_share, rates: [[0.02, 0.6]]}
          formula: y ~ peer_mean(treated) + treated + x1 + x2
          truth: {peer_mean(treated): 1.0}
        mean_two_measures:
          title: Two measures of directed links
          design: {network: directed, rates: [[0.02, 0.3], [0.02, 0.3]]}
        mean_by_size:
          title: Sizes from 15 to 60; p0 falls with the size
          design: {sizes: [15, 20, 25, 30, 35, 40, 45, 50, 55, 60], rates: [[0.04, 0.3]],
                   size_exponents: {pi: -1, p0: -1}}
          declare: {rates_by_size: true}
          compare: {pooled: {rates_by_size: false}}
        mean_filled_outcomes:
          title: 35% filled, without fixed effects, in groups of 12
          design: {groups: 400, size: 12, pi1: 0.45, pi0: 0.2, degree_spread: 0.3,
                   rates: [[0.01, 0.25]], group_effects: false, no_outcome: 0.35}
          declare: {missing_outcome: fill, fixed_effects: false}
    spillovers:
      title: Treated peers, with the number of links as a control
      replications: 1000
      design: {groups: 150, size: 30, network: undirected, pi1: 0.23, pi0: 0.11, degree_spread: 0.5,
               rates: [[0.015, 0.3]], peer: 0.0, treated: 0.2}
      cases:
        treated_number: &treated_number
          title: Their number, one measure
          design: &number_effects
            {effects: {treated: 1.0, peer_count(): 0.1, peer_sum(treated): 0.3}}
          formula: y ~ peer_sum(treated) + peer_count() + treated + x1 + x2
          truth: {peer_sum(treated): 0.3}
        treated_number_two:
          <<: *treated_number
          title: Their number, two measures
          design: {<<: *number_effects, rates: &two_measures [[0.015, 0.3], [0.015, 0.3]]}
        treated_any: &treated_any
          title: Any, one measure
          design: &any_effects {effects: {treated: 1.0, peer_count(): 0.1, peer_any(treated): 0.6}}
          formula: y ~ peer_any(treated) + peer_count() + treated + x1 + x2
          truth: {peer_any(treated): 0.6}
        treated_any_two:
          <<: *treated_any
          title: Any, two measures
          design: {<<: *any_effects, rates: *two_measures}
        number_by_own:
          title: Their number, times own treatment
          design:
            effects: {treated: 1.0, peer_count(): 0.1, peer_sum(treated): 0.3,
                      "treated:peer_sum(treated)": 0.3}
          formula: y ~ treated * peer_sum(treated) + treated * peer_count() + x1 + x2
          truth: {peer_sum(treated): 0.3, "treated:peer_sum(treated)": 0.3}
        any_by_own:
          title: Any, times own treatment
          design:
            effects: {treated: 1.0, peer_count(): 0.1, peer_any(treated): 0.6,
                      "treated:peer_any(treated)": 0.6}
          formula: y ~ treated * peer_any(treated) + treated * peer_count() + x1 + x2
          truth: {peer_any(treated): 0.6, "treated:peer_any(treated)": 0.6}
        outcome_and_count:
          title: The peers' outcomes, where links have an effect of their own
          design: {peer: 0.05, treated: 0.0, effects: {peer_count(): 0.15}}
          formula: y ~ peer_sum(y) + peer_count() + x1 + x2
          truth: {peer_sum(y): 0.05, peer_count(): 0.15}
    group_sizes:
      title: Rates that vary with the group's size
      replications: 1000
      design: {groups: 120, size: 32, network: undirected, pi1: 0.22, pi0: 0.10, degree_spread: 0.5,
               rates: [[0.005, 0.25]]}
      declare: {rates_by_size: true}
      compare: {pooled: {rates_by_size: false}}
      cases:
        capped_sizes:
          title: Cap of 5; sizes from 10 to 60 at one density
          design: {sizes: [10, 15, 20, 25, 30, 35, 40, 45, 50, 55, 60], peer: 0.04, cap: 5}
          declare: {cap: 5}
        rising_p1:
          title: Sizes from 8 to 400; p1 rises from 0.16 to 0.43
          design: {groups: 72, sizes: [8, 12, 20, 32, 50, 85, 140, 240, 400], rates: [[0.0, 0.225]],
                   size_exponents: {pi: -1, p1: 0.255}}
        falling_p0:
          title: Sizes from 15 to 60; p0 falls with the size
          design: &falling_p0
            {groups: 240, sizes: [15, 20, 25, 30, 35, 40, 45, 50, 55, 60], rates: [[0.03, 0.25]],
             size_exponents: {pi: -1, p0: -1}}
        equal_rates:
          title: Sizes from 10 to 60; the rates do not vary
          design: {sizes: [10, 15, 20, 25, 30, 35, 40, 45, 50, 55, 60], peer: 0.04}
    controls:
      title: Further fixed effects and weights
      replications: 1000
      also: [true_network, against_naive]
      design: {groups: 80, size: 20, network: undirected, pi1: 0.36, pi0: 0.17, degree_spread: 0.5,
               rates: [[0.01, 0.3]]}
      cases:
        forty_levels:
          title: 40 irrelevant levels across 60 groups; two measures
          design: {groups: 60, levels: 40, rates: &twice [[0.01, 0.3], [0.01, 0.3]]}
          formula: y ~ x1 + x2 | level
        cells_treated:
          title: Two cells in each group; treated peers, two measures
          design: {cell_effects: 1.0, rates: *twice, peer: 0.0, treated: 0.3,
                   effects: {treated: 1.0, peer_count(): 0.1, peer_sum(treated): 0.3}}
          formula: y ~ peer_sum(treated) + peer_count() + treated + x1 + x2 | group^kind
          truth: {peer_sum(treated): 0.3}
        cells_mean:
          title: The same; the mean of the outcome, one measure
          design: {cell_effects: 1.0, peers: mean, peer: 0.4}
          formula: y ~ peer_mean(y) + x1 + x2 | group^kind
          truth: {peer_mean(y): 0.4}
        cells_sum:
          title: The same; its sum, with most links within a cell
          design: {cell_effects: 1.0, kind_homophily: 3.0, pi1: 0.18, pi0: 0.085}
          formula: y ~ x1 + x2 | group^kind
        levels_mean:
          title: 40 levels across the groups; the mean, one measure
          design: {levels: 40, peers: mean, peer: 0.4}
          formula: y ~ peer_mean(y) + x1 + x2 | level
          truth: {peer_mean(y): 0.4}
        sampled:
          title: Rows sampled by their outcome, with weights
          design: {groups: 160, sampling: 6.0, peer: 0.0, treated: 0.3, beta: [0.3, 0.3],
                   effects: {peer_count(): 0.1, peer_sum(treated): 0.5}}
          formula: y ~ peer_sum(treated) + peer_count() + treated + x1 + x2
          truth: {peer_sum(treated): 0.5}
          declare: {weights: weight}
          compare: {unweighted: {weights: null, subset: weight > 0}}
    experiments:
      title: Declared experiments, whose outcome is concave in the number of links
      replications: 1000
      design: {groups: 70, size: 44, network: undirected, pi1: 0.15, pi0: 0.07, degree_spread: 0.7,
               rates: [[0.005, 0.3]], peer: 0.0, treated: 0.25, concave: 1.5,
               effects: {treated: 1.0}}
      formula: y ~ peer_any(treated) + treated + x1 + x2
      truth: {peer_any(treated): 0.0}
      declare: {randomized: treated}
      cases:
        no_spillover: {title: No spillover; any treated peer}
        strata_any:
          title: The same; strata are treated at 10% and 50%
          design: &strata {treated: 0.1, treated_of_b: 0.5, kind_homophily: 2.0, pi1: 0.1, pi0: 0.047,
                           effects: {treated: 1.0, peer_sum(kind): 0.2}}
          declare: {strata: kind}
        strata_sum:
          title: The same; their number
          design: *strata
          <<: &no_effect_of_number
            formula: y ~ peer_sum(treated) + treated + x1 + x2
            truth: {peer_sum(treated): 0.0}
          declare: {strata: kind}
        any_of_one:
          title: Any treated peer has the effect 1
          design: {effects: {treated: 1.0, peer_any(treated): 1.0}}
          truth: {peer_any(treated): 1.0}
        karnataka_any:
          title: No spillover; any treated peer, in Karnataka
          networks: microfinance
          design: {degree_spread: 0.0, rates: [[0.001, 0.3]]}
        share_of_one:
          title: The share of treated peers has the effect 1
          design: {effects: {treated: 1.0, peer_mean(treated): 1.0}}
          formula: y ~ peer_mean(treated) + treated + x1 + x2
          truth: {peer_mean(treated): 1.0}
        capped_unasked:
          title: Cap of 5, 25% not answering; their number has the effect 0.4
          design: &cap_and_silence {cap: 5, not_asked: 0.25, degree_spread: 0.5,
                                    effects: {treated: 1.0, peer_sum(treated): 0.4}}
          <<: &under_cap
            formula: y ~ peer_sum(treated) + treated + x1 + x2
            truth: {peer_sum(treated): 0.4}
            declare: {cap: 5, respondent: asked}
        capped_unequal:
          title: The same, with more unequal degrees
          design: {<<: *cap_and_silence, degree_spread: 0.7}
          <<: *under_cap
        treated_named_more:
          title: No spillover; the treated are missed less, with rates by arm
          design: {rates: [[0.005, 0.35], [0.005, 0.35]], treated_factors: [1.0, 0.43]}
          <<: *no_effect_of_number
          declare: {rates_by: treated}
        treated_answer_more:
          title: No spillover; 90% of the treated answer, and 60% of the others
          design: {not_asked: 0.4, treated_not_asked: 0.1}
          <<: *no_effect_of_number
          declare: {respondent: asked}
        partly_mutual_capped:
          title: No spillover; 60% of links mutual, and a cap of 4
          design: {network: directed, mutual: 0.6, cap: 4}
          <<: *no_effect_of_number
          declare: {cap: 4}
    undeclared:
      title: Experiments that are not declared, with the number of links as a control
      replications: 1000
      design: {groups: 70, size: 44, network: undirected, pi1: 0.15, pi0: 0.07, degree_spread: 0.7,
               rates: [[0.005, 0.3]], peer: 0.0, treated: 0.25}
      formula: y ~ peer_any(treated) + peer_count() + treated + x1 + x2
      cases:
        linear_in_links:
          title: Any treated peer; the outcome is linear in the links
          design: {effects: {treated: 1.0, peer_count(): 0.2, peer_any(treated): 1.0}}
          truth: {peer_any(treated): 1.0}
        concave_in_links:
          title: No spillover; the outcome is concave in the links
          design: {concave: 1.5, effects: {treated: 1.0}}
          truth: {peer_any(treated): 0.0}
        missed_less:
          title: The treated are missed 15% of the time, others 35%
          design: {rates: [[0.005, 0.35]], treated_factors: [1.0, 0.43],
                   effects: &by_number {treated: 1.0, peer_count(): 0.1, peer_sum(treated): 0.3}}
          formula: &of_number y ~ peer_sum(treated) + peer_count() + treated + x1 + x2
          truth: {peer_sum(treated): 0.3}
          compare: &by_arm {rates_by: {rates_by: treated}}
        falsely_named_more:
          title: The treated are falsely named 4% of the time, others 1%
          design: {rates: [[0.01, 0.3]], treated_factors: [4.0, 1.0],
                   effects: {treated: 1.0, peer_count(): 0.1, peer_any(treated): 0.6}}
          truth: {peer_any(treated): 0.6}
          compare: *by_arm
        pairs_missed_less:
          title: Pairs of treated are missed 10% of the time, others 35%
          design: {rates: [[0.005, 0.35]], treated_factors: [1.0, 0.286], treated_end: both,
                   effects: *by_number}
          formula: *of_number
          truth: {treated: 1.0}
          compare: *by_arm
    both_forms:
      title: Both ends' forms of one measure
      replications: 1000
      design: {groups: 150, size: 28, network: undirected, pi1: 0.25, pi0: 0.12, degree_spread: 0.5,
               rates: [[0.02, 0.3]]}
      declare: {form: both}
      compare: {one_form: {form: null}}
      cases:
        both_sum_30: {title: Sum of the outcome; 30% missed}
        both_sum_60: {title: Sum of the outcome; 60% missed, design: &most_missed {rates: [[0.02, 0.6]]}}
        both_number_30: &both_number
          title: Number of treated peers; 30% missed
          design: &number_design {peer: 0.0, treated: 0.3, effects: *by_number}
          formula: *of_number
          truth: {peer_sum(treated): 0.3}
        both_number_60:
          <<: *both_number
          title: Number of treated peers; 60% missed
          design: {<<: [*most_missed, *number_design]}
        both_any_30: &both_any
          title: Any treated peer; 30% missed
          design: &any_design
            {peer: 0.0, treated: 0.2, effects: {treated: 1.0, peer_count(): 0.1, peer_any(treated): 1.0}}
          formula: y ~ peer_any(treated) + peer_count() + treated + x1 + x2
          truth: {peer_any(treated): 1.0}
        both_any_60:
          <<: *both_any
          title: Any treated peer; 60% missed
          design: {<<: [*most_missed, *any_design]}
        both_mean_30: &both_mean
          title: Mean of the outcome; 30% missed
          design: &mean_design {peers: mean, peer: 0.4}
          formula: y ~ peer_mean(y) + x1 + x2
          truth: {peer_mean(y): 0.4}
        both_mean_60:
          <<: *both_mean
          title: Mean of the outcome; 60% missed
          design: {<<: [*most_missed, *mean_design]}
        both_share_30: &both_share
          title: Share of treated peers; 30% missed
          design: *treated_share
          formula: y ~ peer_mean(treated) + treated + x1 + x2
          truth: {peer_mean(treated): 1.0}
        both_share_60:
          <<: *both_share
          title: Share of treated peers; 60% missed
          design: {<<: [*most_missed, *treated_share]}
    unmended:
      title: Errors that no option corrects
      replications: 1000
      design: {groups: 120, size: 32, network: undirected, pi1: 0.22, pi0: 0.10, degree_spread: 0.5,
               rates: [[0.005, 0.25]]}
      cases:
        missed_across:
          title: Links are missed less between those who share the trait
          design: {pi1: 0.15, pi0: 0.07, kind_homophily: 2.0, rates: [[0.005, 0.35]],
                   alike_factors: [1.0, 0.57]}
          compare: &second_trait
            other_trait: {same: kind}
            other_trait_by_first: {same: kind, rates_by: x1}
        false_within:
          title: False links go mostly to them
          design: {pi1: 0.15, pi0: 0.07, kind_homophily: 2.0, rates: [[0.025, 0.25]],
                   alike_factors: [2.2, 1.0]}
          compare: *second_trait
        friends_of_friends:
          title: False links go to friends of friends
          design: {rates: [[0.03, 0.25]], friends_of_friends: 1.0}
        weak_ties:
          title: Weak ties are forgotten, and matter less
          design: {rates: [[0.005, 0.4]], strength_recall: 1.0, strength_effect: 1.0}
        weak_ties_mean:
          title: Weak ties are forgotten; a mean
          design: {rates: [[0.005, 0.4]], strength_recall: 1.0, peers: mean_filled, peer: 0.4}
          declare: {peers: mean_filled}
        strongest_ties:
          title: Karnataka, a cap of 4 keeps the strongest ties
          networks: microfinance
          design: {degree_spread: 0.0, peer: 0.03, rates: [[0.0005, 0.25]], cap: 4,
                   cap_keeps: strongest, strength_effect: 1.0}
          declare: {cap: 4}
        filled_cliques:
          title: Cliques, 30% of outcomes filled; a mean
          design: {degree_spread: 0.0, cliques: 5, no_outcome: 0.3, peers: mean_filled, peer: 0.4}
          declare: {peers: mean_filled, missing_outcome: fill}
    assumptions:
      title: Assumptions that a fit cannot check
      replications: 100
      also: [true_network]
      design: {groups: 120, size: 32, network: undirected, pi1: 0.22, pi0: 0.10, degree_spread: 0.5,
               rates: [[0.005, 0.3]], peer: 0.0}
      formula: y ~ peer_mean(y) + x1 + x2
      truth: {peer_mean(y): 0.4}
      cases:
        hidden_trait:
          title: No peer effect; a hidden trait moves links, x2 and the outcome
          design: &hidden_trait {pi1: 0.073, pi0: 0.033, kind_homophily: 5.0, kind_shift: 2.0,
                                 effects: {kind: 3.0}}
          truth: {peer_mean(y): 0.0}
        hidden_trait_randomized:
          title: The same; a randomised treatment has the effect 1
          design: {<<: *hidden_trait, treated: 0.3, effects: {kind: 3.0, peer_mean(treated): 1.0}}
          <<: &randomized_share
            formula: y ~ peer_mean(treated) + treated + x1 + x2
            truth: {peer_mean(treated): 1.0}
            declare: {randomized: treated}
        unlike_one_way:
          title: 70% of links mutual between the alike, 40% between others
          design: {network: directed, mutual: 0.7, mutual_across: 0.4, peers: mean, peer: 0.4}
        lavish_few:
          title: 5% of people name ten strangers; a mean
          design: {lavish: 0.05, lavish_names: 10, peers: mean, peer: 0.4}
        few_unequal_groups:
          title: 40 groups of 8 to 200; p0 falls with the size
          design: {groups: 40, sizes: [8, 16, 25, 50, 100, 200], size_exponents: {pi: -1, p0: -1},
                   rates: [[0.03, 0.3]], treated: 0.2,
                   effects: {treated: 1.0, peer_count(): 0.1, peer_any(treated): 1.0}}
          formula: y ~ peer_any(treated) + peer_count() + treated + x1 + x2
          truth: {peer_any(treated): 1.0}
          compare: {by_size: {rates_by_size: true}}
        most_named:
          title: The most named fifth is treated
          design: {treated: 0.2, targeted: true, effects: *by_number}
          formula: *of_number
          truth: {peer_sum(treated): 0.3}
          compare: *by_arm
        own_by_links:
          title: No interaction; own treatment matters more for the well linked
          design: &own_by_links
            {treated: 0.25, effects: {treated: 1.0, "treated:peer_count()": 0.1, peer_any(treated): 1.0}}
          formula: y ~ treated * peer_any(treated) + peer_count() + x1 + x2
          truth: &no_interaction {"treated:peer_any(treated)": 0.0}
        own_by_links_controlled:
          title: The same, with own treatment times the count
          design: *own_by_links
          formula: y ~ treated * peer_any(treated) + treated * peer_count() + x1 + x2
          truth: *no_interaction
        capped_share:
          title: Cap of 4; the share of treated peers
          design: &capped_share {rates: [[0.01, 0.25]], cap: 4, treated: 0.2,
                                 effects: {peer_mean(treated): 2.0}}
          formula: y ~ peer_mean(treated) + treated + x1 + x2
          truth: {peer_mean(treated): 2.0}
          declare: {cap: 4}
        capped_share_count:
          title: The same, beside the count
          design: *capped_share
          formula: y ~ peer_mean(treated) + peer_count() + treated + x1 + x2
          truth: {peer_mean(treated): 2.0}
          declare: {cap: 4}
    # No term is the true model here, so set each estimate beside that on the true network.
    averages:
      title: Spillovers that are not constant, as departures from 1
      replications: 25
      also: [true_network]
      design: {network: undirected, rates: [[0.001, 0.3]], peer: 0.0, treated: 0.25, diminishing: 0.5,
               effects: {peer_sum(treated): 1.0}}
      declare: {randomized: treated}
      cases:
        diminishing_any: &diminishing_any
          title: Karnataka, each treated peer adds half of the last; any, 30% missed
          networks: microfinance
          formula: y ~ peer_any(treated) + treated + x1 + x2
          truth: {peer_any(treated): 1.0}
        diminishing_any_45:
          <<: *diminishing_any
          title: Any, 45% missed
          design: &missed_45 {rates: [[0.001, 0.45]]}
        diminishing_share: &diminishing_share
          <<: *randomized_share
          title: Their share, 30% missed
          networks: microfinance
        diminishing_share_45: {<<: *diminishing_share, title: "Their share, 45% missed", design: *missed_45}
        diminishing_number:
          title: Their number, 45% missed
          networks: microfinance
          design: *missed_45
          formula: y ~ peer_sum(treated) + treated + x1 + x2
          truth: {peer_sum(treated): 1.0}
        share_by_links:
          <<: *randomized_share
          title: The share's effect is 0.2 times the number of links; 30% missed
          design: &by_links {groups: 400, size: 32, pi1: 0.22, pi0: 0.10, degree_spread: 0.5,
                             diminishing: 0.0, effects: {peer_sum(treated): 0.2}}
        share_by_links_60:
          <<: *randomized_share
          title: The same, 60% missed
          design: {<<: *by_links, rates: [[0.001, 0.6]]}
    warned:
      title: Mistakes of which a fit warns, and their remedies
      replications: 100
      design: {groups: 120, size: 32, network: undirected, pi1: 0.22, pi0: 0.10, degree_spread: 0.5,
               rates: [[0.005, 0.25]]}
      cases:
        many_instruments:
          title: 40 irrelevant levels as covariates
          design: &forty_levels {groups: 60, size: 20, pi1: 0.36, pi0: 0.17, levels: 40, rates: *twice}
          formula: y ~ x1 + x2 + C(level)
        levels_absorbed:
          title: The same, as fixed effects
          design: *forty_levels
          formula: y ~ x1 + x2 | level
        shifted_outcome:
          title: 5 is added to the outcome, which the covariate does not predict
          design: &only_x2 {beta: [0.0, 2.0]}
          formula: I(y + 5) ~ x1
        shifted_controlled:
          title: The same, with the count and a covariate that does
          design: *only_x2
          formula: I(y + 5) ~ peer_sum(I(y + 5)) + peer_count() + x1 + x2
          truth: {peer_sum(I(y + 5)): 0.05}
        idle_trait:
          title: Sharing the trait does not predict links
          design: {groups: 60}
          declare: {same: kind}
          compare: {strong_trait: {same: x1}}
        one_sided_mean:
          title: Karnataka, a mean; p0 is 0.003 and taken as 0
          networks: microfinance
          design: {degree_spread: 0.0, rates: [[0.003, 0.25]], peers: mean, peer: 0.4}
          formula: y ~ peer_mean(y) + x1 + x2
          truth: {peer_mean(y): 0.4}
          declare: {one_sided: true}
          compare: {estimated: {one_sided: false}}
        known_p0_any:
          title: Karnataka, any treated peer; p0 is 0.003 and taken as 0.001
          networks: microfinance
          design: {<<: *any_design, degree_spread: 0.0, rates: [[0.003, 0.25]]}
          formula: y ~ peer_any(treated) + peer_count() + treated + x1 + x2
          truth: {peer_any(treated): 1.0}
          declare: {rates: [[0.001, 0.25]]}
          compare: {estimated: {rates: null}}
        unknown_trait:
          title: Karnataka, a mean under a cap of 4; 30% lack the trait
          networks: microfinance
          design: {degree_spread: 0.0, rates: [[0.001, 0.25]], peers: mean, peer: 0.4, cap: 4,
                   no_trait: 0.3}
          formula: y ~ peer_mean(y) + x1 + x2
          truth: {peer_mean(y): 0.4}
          declare: {cap: 4, same: trait}
          compare: {dropped: {unknown: drop}}
        names_control:
          title: The number of names is a covariate
          design: &with_names {<<: *number_design, count_names: true}
          formula: y ~ peer_sum(treated) + names + treated + x1 + x2
          truth: {peer_sum(treated): 0.3}
        count_control:
          title: The same, with the count in its place
          design: *with_names
          formula: *of_number
          truth: {peer_sum(treated): 0.3}
        share_by_arm:
          title: An experiment's share of treated peers, with `rates_by` on the treatment
          design: {<<: *treated_share, rates: [[0.005, 0.35]], treated: 0.25, treated_factors: [1.0, 0.43]}
          formula: y ~ peer_mean(treated) + treated + x1 + x2
          truth: {peer_mean(treated): 1.0}
          declare: {randomized: treated, rates_by: treated}
        share_by_arm_concave:
          title: The same; degrees are more unequal, and the outcome is concave in them
          replications: 1000
          design: {groups: 70, size: 44, pi1: 0.15, pi0: 0.07, degree_spread: 0.7, peer: 0.0,
                   concave: 1.5, effects: {treated: 1.0, peer_mean(treated): 1.0},
                   rates: [[0.005, 0.35]], treated: 0.25, treated_factors: [1.0, 0.43]}
          formula: y ~ peer_mean(treated) + treated + x1 + x2
          truth: {peer_mean(treated): 1.0}
          declare: {randomized: treated, rates_by: treated}
        stacked_any:
          title: Any treated peer, from two measures that miss 60%
          replications: 1000
          design: {<<: *any_design, groups: 150, size: 28, pi1: 0.25, pi0: 0.12,
                   rates: [[0.02, 0.6], [0.02, 0.6]]}
          formula: y ~ peer_any(treated) + peer_count() + treated + x1 + x2
          truth: {peer_any(treated): 1.0}
          compare: {one_form: {form: 1}}
        few_returned:
          title: 30 groups; 95% of links missed
          design: {groups: 30, rates: [[0.0, 0.95]], peer: 0.0, treated: 0.3,
                   effects: {peer_sum(treated): 0.5}}
          formula: *of_number
          truth: {peer_sum(treated): 0.5}
          declare: {one_sided: true}

  # Each feature alone, every pair of them, and the triples. null leaves it out.
  sweep:
    tolerance: 0.05  # of the true effect
    rates: [0.01, 0.25]
    design: {groups: 6000, size: 20, network: undirected, pi1: 0.36, pi0: 0.17, degree_spread: 0.5}
    features:
      two_measures: {measures: 2, excludes: [merge, double_sampled, symmetrized]}
      double_sampled: {measures: 2, design: {reported_by: each_end, network: directed}}
      symmetrized: {measures: 2, design: {reported_by: either_end}}
      merge:
        measures: 3
        design: {effort_spread: 0.4}
        declare: {merge: true}
        excludes: [symmetrized]
      respondent: {design: {not_asked: 0.45, selection: 0.5}, declare: {respondent: asked}}
      absent:
        design: {not_asked: 0.33, selection: 0.5, absent: true}
        declare: {respondent: asked, missing_outcome: fill}
      cap: {design: {cap: 4}, declare: {cap: 4}}
      fill: {design: {no_outcome: 0.35}, declare: {missing_outcome: fill}}
      outside: {design: {unlisted: 0.33}, declare: {missing_outcome: fill}}
      rates_by: {design: {rate_spread: 0.5}, declare: {rates_by: kind}}
      rates_by_size:
        design: {sizes: [10, 20, 40], groups: 5000, size_exponents: {p0: -1, p1: 0.5, pi: -0.5}}
        declare: {rates_by_size: true}
      one_sided: {design: {false_links: false}, declare: {one_sided: true}}
      known_rates:  # but not where the survey changes the rates
        known_rates: true
        excludes: [symmetrized, merge, cap, rates_by, rates_by_size]
      no_effects: {design: {group_effects: false}, declare: {fixed_effects: false}}
      degree_instrument: {declare: {degree_instrument: true}}
      subset: {design: {treated: 0.5}, declare: {subset: treated}}
      cluster: {design: {cluster_size: 4, cluster_shock: 0.2}, declare: {cluster: cluster}}
      cliques: {design: {cliques: 5, degree_spread: 0.0}}
      contextual:
        design: {contextual: [0.0, 0.3]}
        declare: {contextual: x2}
        truth: {"peer:x2": 0.3}
      mean: {design: {peers: mean, peer: 0.4}, declare: {peers: mean}}
      mean_filled: {design: {peers: mean_filled, peer: 0.4}, declare: {peers: mean_filled}}
      peer_count:
        design: {effects: {peer_count(): 0.15}}
        formula: y ~ peer_sum(y) + peer_count() + x1 + x2
        truth: {peer_sum(y): 0.05}
        excludes: &by_options [contextual, mean, mean_filled]
      peer_mean:
        design: {peers: mean, peer: 0.4}
        formula: y ~ peer_mean(y) + x1 + x2
        truth: {peer_mean(y): 0.4}
        excludes: *by_options
      peer_means:
        design: {peers: mean, peer: 0.4, contextual: [0.0, 0.5]}
        formula: y ~ peer_mean(y) + peer_mean(x2) + x1 + x2
        truth: {peer_mean(y): 0.4}
        excludes: *by_options
      treated_number:
        design: {peer: 0.0, treated: 0.2, effects: {peer_count(): 0.1, peer_sum(treated): 0.5}}
        formula: y ~ peer_sum(treated) + peer_count() + treated + x1 + x2
        truth: {peer_sum(treated): 0.5}
        excludes: *by_options
      treated_any:
        design: {peer: 0.0, treated: 0.2, effects: {peer_count(): 0.1, peer_any(treated): 1.0}}
        formula: y ~ peer_any(treated) + peer_count() + treated + x1 + x2
        truth: {peer_any(treated): 1.0}
        excludes: *by_options
      treated_share:
        design: {peer: 0.0, treated: 0.2, effects: {peer_count(): 0.1, peer_mean(treated): 2.0}}
        formula: y ~ peer_mean(treated) + peer_count() + treated + x1 + x2
        truth: {peer_mean(treated): 2.0}
        excludes: *by_options
      weights: {design: {sampling: 2.0}, declare: {weights: weight}}
      cells: {design: {cell_effects: 1.0}, effects: group^kind}
      levels: {design: {levels: 12}, effects: level}
      both_forms: {declare: {form: both}}
      randomized:
        design: {peer: 0.0, treated: 0.2, concave: 1.0, effects: {peer_any(treated): 1.0}}
        formula: y ~ peer_any(treated) + treated + x1 + x2
        truth: {peer_any(treated): 1.0}
        declare: {randomized: treated}
        excludes: *by_options
    triples:
      - [cap, respondent, fill]
      - [cap, respondent, outside]
      - [cap, respondent, merge]
      - [cap, absent, merge]
      - [cap, outside, merge]
      - [cap, respondent, double_sampled]
      - [cap, absent, contextual]
      - [cap, absent, rates_by]
      - [cap, absent, rates_by_size]
      - [cap, outside, rates_by_size]
      - [respondent, symmetrized, rates_by_size]
      - [cap, absent, no_effects]
      - [cap, absent, mean_filled]
      - [absent, merge, contextual]
      - [absent, merge, mean_filled]
      - [fill, no_effects, mean_filled]
      - [fill, no_effects, contextual]
      - [fill, no_effects, two_measures]
      - [outside, no_effects, mean_filled]
      - [fill, cliques, mean_filled]
      - [fill, contextual, mean_filled]
      - [respondent, symmetrized, fill]
      - [cap, absent, peer_count]
      - [cap, absent, peer_mean]
      - [cap, outside, peer_mean]
      - [cap, merge, peer_mean]
      - [cap, absent, peer_means]
      - [cap, respondent, treated_number]
      - [cap, respondent, treated_any]
      - [cap, respondent, treated_share]
      - [fill, no_effects, peer_mean]
      - [fill, cliques, peer_mean]
      - [weights, cells, levels]
      - [weights, cells, peer_means]
      - [weights, cells, randomized]
      - [cap, respondent, cells]
      - [cap, absent, weights]
      - [cap, respondent, randomized]
      - [absent, both_forms, peer_mean]
