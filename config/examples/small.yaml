specs:
  small:
    measures: [visitcome, visitgo]
    covariates: [leader, age, caste]
    instruments: [leader, room]
    villages: [29, 31, 32, 33, 36, 39, 42, 43, 45, 46]
