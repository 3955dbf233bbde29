# A study on simulated files. Run it with: noisylinks study examples/schools/schools.yaml
title: Friends and grades
nodes: pupils.csv
links: [friends.csv, helpers.csv]
formula: grade ~ age + girl + track
group: class
same: girl
labels:
  id: pupil
  grade: final grade
  age: Age in years
  girl: Girl
  track: Track

specs:
  jackknife:
    title: Jackknife errors
    vcov: jackknife
  friends_only:
    title: The question on friends alone
    links: friends.csv
