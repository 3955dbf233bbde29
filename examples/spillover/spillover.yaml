# An experiment on simulated files. Run it with: noisylinks study examples/spillover/spillover.yaml
title: Spillovers from training
nodes: farmers.csv
links: advice.csv
formula: harvest ~ peer_sum(trained) + trained + irrigated + land
group: village
same: irrigated
randomized: trained # every farmer had the same chance, so there are no strata
vcov: jackknife
labels:
  id: farmer
  trained: Training
  irrigated: Irrigated
  land: Hectares

specs:
  any:
    title: Any trained peer
    formula: harvest ~ trained * peer_any(trained) + irrigated + land
  share:
    title: Share of trained peers
    formula: harvest ~ peer_mean(trained) + trained + irrigated + land
