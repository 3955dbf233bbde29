specs:
  contextual:
    title: Contextual effect of leaders
    contextual: [leader]
    stacked_effects: separate
    vcov: jackknife
  means:
    title: Linear-in-means
    peers: mean
    stacked_effects: separate
  by_leader:
    title: Rates that vary with leadership
    rates_by: leader
    stacked_effects: separate
