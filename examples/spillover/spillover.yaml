# An experiment on simulated files. Run it with: noisylinks study examples/spillover/spillover.yaml
title: Spillovers from training
nodes: farmers.csv
links: advice.csv
formula: harvest ~ trained * peer_any(trained) + peer_count() + irrigated + land
group: village
same: irrigated
vcov: jackknife
labels:
  id: farmer
  trained: Training
  irrigated: Irrigated
  land: Hectares

specs:
  number:
    title: Number of trained peers
    formula: harvest ~ peer_sum(trained) + peer_count() + trained + irrigated + land
  share:
    title: Share of trained peers
    formula: harvest ~ peer_mean(trained) + trained + irrigated + land
