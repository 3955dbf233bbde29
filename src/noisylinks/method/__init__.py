"""The estimators: arrays in, arrays out. Start at `estimator.estimate`.

From the paper to the code
--------------------------
=====================================  ============  ==============================================
The paper has                          in            which is
=====================================  ============  ==============================================
y, X and H                             (3), 3.1      `sample.Sample`
W = (H - p0) / (1 - p0 - p1)           (5)           `reports.slot_values`, `sums.Sum`
The forms y = lambda W y + X beta + v  (6), (10)     `sides.own_sides`, `form.Form`
The instruments H'X and H^(3-t) X      3.3           `paper_form.PaperForm.lags`
W for linear-in-means                  (12) to (14)  `paper_means.PaperMean`, `mean_integrals`
The link shares psi                    (15)          `pairs`, `closed_form.estimate_rates`
The rates in closed form               (11), 4.1     `closed_form.solve_rates`
tau_s                                  4.1           `closed_form.Rates.influence`
Z_s'R_s(p) and Z_s'y_s                 4.2           `equations.Equation`
2SLS and stacked 2SLS                  (16), (18)    `twosls.two_sls`
kappa_s = Z_s'v_s - F tau_s            Prop. 5       `twosls.Solution.influence`
=====================================  ============  ==============================================

W is in `peers`, the rates are in `rates`, 2SLS is in `solve`, and the forms are in `moments`. Not
in the paper are the other peer terms (`means`, `any_peer`, `term_form`), weights and further fixed
effects (`within`, `effects`), experiments (`shuffle`, `recentred`), real surveys (`surveys`), the
jackknife and the bootstrap (`resampling`) and the tests (`checks`). The manual has their formulas.

The words that the code adds
----------------------------
W is dense and depends on the rates p, so it is never formed. One pass over the links leaves sums
that do not depend on p, and any other p or resample only reweighs them.

row       A node that is regressed. Every node is a peer, but not every node is a row.
cell      The rows that are compared with each other: a group, or its part with one further effect.
cluster   The unit of errors and resampling, the paper's s: a group, or several with `cluster`.
category  A class of nodes; the rates of a pair depend on its two ends' categories, a and b. There
          is one, unless the rates vary.
sides     Which reports make the peer terms, and which the instruments.
form      Two sides with the terms, the cells and a way to build instruments. Two measures give two.
lag       An excluded instrument: a term, unadjusted, from the other side.
term      A regressor built from a node's peers: a sum, a mean or "any" of one variable.
variable  What a term is of: y, 1 or a contextual variable. Its symbol after W is v; alone, v is the
          paper's composite error.
slot      A kind of peer, seen from node i: its category, and whether H links i to it. W_ij is the
          same for all j in a slot, so (W v)_i = sum over slots of weight(p) * (sum of v in it).
profile   A kind of row; rows of one profile have the same weights. For linear-in-sums it is the
          row's category, and for linear-in-means also its number of peers in each slot.
stratum   The rows of one profile in one cluster.
block     The terms of one kind, as slot sums and the function that gives their weights.
summand   Z'(a block's sums) by stratum, with those weights: together, Z_s'W(p)v for any p. The
          correction for fixed effects has the same shape, and is one more summand.
equation  A form reduced to its instruments' cross-products and its summands.
draw      One of many sets of rates or resamples that are computed at once.

Shapes are written with these words, as in [stratum, slot, instrument, variable].
"""
