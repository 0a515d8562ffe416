# Every numbered table of the five works, and every figure whose numbers their text quotes.
#
# A row is [item, verdict, remark]. An `expect` entry counts for the row when its `source` is
# "<work>, <item>", with anything more after a semicolon. tools/five_works.py makes the page.
Marinilli (2011):
  page: marinilli-2011.md
  rows:
    - [Table 1, input, ""]
    - ["Table 2: modes", reproduced, ""]
    - ["Table 2: drifts", reproduced, "They need Caltech's El Centro."]
    - ["Table 2: Monte Carlo", reproduced,
       "Within three standard errors of its 1,000 samples, whose seed is unknown."]
    - [Table 3, input, ""]
    - ["Table 4: point estimates", reproduced, They need the n − 1 variance.]
    - ["Table 4: Monte Carlo", reproduced, Within three standard errors.]
    - [Figures 3 to 6, drawn, "By `histories`. The paper prints no values."]
    - [Figures 7 and 8, drawn, The report's histograms.]
Roldán Islas (2016):
  page: roldan-2016.md
  rows:
    - [Table 2.1, input, ""]
    - [Table 2.2, unit test, "Its mean damage factors, to every digit, in `tests/fragility/test_damage_matrices.py`."]
    - ["Tables 2.3 to 2.5, Table 4.1 and Appendix A", quoted, ""]
    - [Table 5.1, input, ""]
    - ["Table 5.2: along x", reproduced, ""]
    - ["Table 5.2: along y", "no", Its stiffness contradicts Appendix B.]
    - [Table 5.3, input, ""]
    - [Table 5.4, reproduced, Eight points at each level.]
    - [first period, reproduced, "It is the frame's, with gravity and P-Δ."]
    - ["Table 5.5: means, from its entries", reproduced, ""]
    - ["Table 5.6: means, from its entries", reproduced, ""]
    - ["Tables 5.5 and 5.6: means, from the frame", calibrated, ""]
    - ["Tables 5.5 and 5.6: the 160 entries", "no", Its record and its hinges are not given.]
    - ["Figure 5.30: indices and probabilities", reproduced,
       "They follow from Table 5.5, once two rows are put back in order. One value is a misprint."]
    - ["Figure 5.30: median, from the frame", calibrated, The spread is too small.]
    - ["Figure 5.30: the fitted curve", "no",
       "It is no fit to its points, and two of its cells do not follow from its own formula."]
    - [Table 5.7 of the frame, "no", "Three thresholds are not given, and it rests on that curve."]
    - [Table 5.7 of the wall building, "no",
       "Listed as Table 5.8. The plan and the walls are not given; a stand-in follows the procedure."]
    - ["Figures 5.9 and 5.10, and the wall test", "no", No dimensions are given.]
    - ["Appendix B: stiffnesses, modes and forces", reproduced, ""]
    - ["Appendix B: torque and frame shears", "no", Its influence vector spins the ground.]
    - ["Appendix D: mechanism load", reproduced, ""]
    - ["Appendix D: order of the hinges", "no", Its own deck gives another.]
Vargas et al. (2013):
  page: vargas-2013.md
  rows:
    - [Table 1, reproduced, The characteristic strengths; the rest is input.]
    - [Table 2, reproduced, It needs a beta distribution.]
    - ["Table 3: ductility with Dy and Du", reproduced, ""]
    - ["Table 3: the rest", "no", The frame's sections are not given.]
    - ["Table 4: deterministic row", reproduced, ""]
    - ["Table 4: sampled thresholds", reproduced, The second and fourth are the inputs.]
    - ["Table 4: deviation of the third threshold", "no", It contradicts its Dy and Du.]
    - ["Table 5: three states", reproduced,
       "To one point in a hundred, which is all that the rounding of Table 4 fixes."]
    - ["Table 5: the third state", "no", It does not follow from Table 4.]
    - [Table 6, reproduced, The second state is met only loosely.]
    - ["Table 7: medians and dispersions", reproduced, They need fitted medians.]
    - ["Table 7: deviation of the second dispersion", "no", It comes out too large.]
    - ["Figure 7: equal displacement", reproduced, ""]
    - ["Figure 7: procedure A", calibrated, The behaviour type is not stated.]
    - [the two damage indices, "no", Both come out high.]
    - [Figures 13 and 14, drawn, "By `normality`, for any frame."]
    - ["Figures 2, 3, 8, 9 and 17 to 24", "no", The frame and its records are not given.]
Möller:
  page: moller.md
  rows:
    - [Table I, input, ""]
    - ["Table II: annual values, from its indices per event", reproduced, ""]
    - ["Table II: indices per event", plausible, ""]
    - ["Table II: service indices of RS3 and RS4", "no", They come out low.]
    - [adaptive sampling, plausible, Its one direct index.]
    - ["Table II: COVRS, and Figures 1 to 3", "no", They rest on the missing inputs.]
The random-vibration thesis:
  page: random-vibration.md
  rows:
    - [magnitudes and the limit of 0.3086 m, input, the thesis has no tables]
    - [period and yield force, reproduced, ""]
    - [largest variance of the ground, plausible,
       "On another station's record of the same earthquake. The tolerance is on its square root."]
    - ["the four ductilities, and Figures 3.3 to 3.7, 4.1 to 4.10, 5.1 to 5.5 and 6.3", "no",
       "Its seed record was not found. `peaks` and `times` draw its densities and kurtoses for any seed."]
