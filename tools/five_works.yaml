# Every numbered table of the five works, and every figure whose numbers their text quotes.
#
# A row is [item, verdict, remark]. An `expect` entry counts for the row when its `source` is
# "<work>, <item>", with anything more after a semicolon. tools/five_works.py makes the page.
Marinilli (2011):
  page: marinilli-2011.md
  rows:
    - [Table 1, input, The four variables.]
    - ["Table 2: modes", reproduced, "At the means and by point estimates, to the printed digits."]
    - ["Table 2: drifts", reproduced, "Likewise, under Caltech's El Centro."]
    - ["Table 2: Monte Carlo", reproduced,
       "Within three standard errors of its 1,000 samples, whose seed is unknown."]
    - [Table 3, input, The sixteen points.]
    - ["Table 4: point estimates", reproduced, "With the n − 1 variance, which its equation 8 is not."]
    - ["Table 4: Monte Carlo", reproduced, Within three standard errors.]
    - [Figures 3 to 6, drawn, "By `histories`. The paper prints no values."]
    - [Figures 7 and 8, drawn, The report's histograms.]
Roldán Islas (2016):
  page: roldan-2016.md
  rows:
    - [Table 2.1, input, Quoted from ATC-13.]
    - [Table 2.2, unit test, "Its mean damage factors, in `tests/fragility/test_damage_matrices.py`."]
    - ["Tables 2.3 to 2.5, Table 4.1 and Appendix A", quoted, From other works.]
    - [Table 5.1, input, The one-storey building.]
    - ["Table 5.2: along x", reproduced, ""]
    - ["Table 5.2: along y", "no", Its stiffness contradicts Appendix B.]
    - [Table 5.3, input, The three variables.]
    - [Table 5.4, reproduced, Eight points at each level.]
    - [first period, reproduced, "Of the five-storey frame, with gravity and P-Δ."]
    - ["Table 5.5: means, from its entries", reproduced, ""]
    - ["Table 5.6: means, from its entries", reproduced, ""]
    - ["Tables 5.5 and 5.6: means, from the frame", calibrated,
       "With a record, a damping and a strength chosen to meet them."]
    - ["Tables 5.5 and 5.6: the 160 entries", "no", Its record and its hinges are not given.]
    - ["Figure 5.30: indices and probabilities", reproduced,
       From Table 5.5. Two rows are put back in order and one value is a misprint.]
    - ["Figure 5.30: median, from the frame", calibrated, "With the same three choices. The spread is too small."]
    - ["Figure 5.30: the fitted curve", "no",
       "It is no fit to its points, and two of its cells do not follow from its own formula."]
    - [Table 5.7 of the frame, "no", "Three thresholds are not given, and it rests on that curve."]
    - [Table 5.7 of the wall building, "no",
       "Listed as Table 5.8. The plan and the walls are not given; a stand-in follows the procedure."]
    - ["Figures 5.9 and 5.10, and the wall test", "no", No dimensions are given.]
    - ["Appendix B: stiffnesses, modes and forces", reproduced, To the printed digits.]
    - ["Appendix B: torque and frame shears", "no", Its influence vector spins the ground.]
    - ["Appendix D: mechanism load", reproduced, ""]
    - ["Appendix D: order of the hinges", "no", Its own deck gives another.]
Vargas et al. (2013):
  page: vargas-2013.md
  rows:
    - [Table 1, reproduced, The characteristic strengths; the rest is input.]
    - [Table 2, reproduced, With a beta distribution. The text says binomial.]
    - ["Table 3: ductility with Dy and Du", reproduced, ""]
    - ["Table 3: the rest", "no", The frame's sections are not given.]
    - ["Table 4: deterministic row", reproduced, ""]
    - ["Table 4: sampled thresholds", reproduced, The second and fourth are the inputs.]
    - ["Table 4: deviation of the third threshold", "no", "Its Dy and Du imply 0.44 cm, not 0.51."]
    - ["Table 5: three states", reproduced,
       "To one point in a hundred, which is all that the rounding of Table 4 fixes."]
    - ["Table 5: the third state", "no", Its 2% does not follow from Table 4.]
    - [Table 6, reproduced, "Loosely for the second state: −0.14 for −0.20."]
    - ["Table 7: medians and dispersions", reproduced, With the medians fitted. The text holds them.]
    - ["Table 7: deviation of the second dispersion", "no", "0.026 for 0.015."]
    - ["Figure 7: equal displacement", reproduced, ""]
    - ["Figure 7: procedure A", calibrated, "The behaviour type is not stated, and C was chosen to meet it."]
    - [the two damage indices, "no", Both come out 0.02 high.]
    - [Figures 13 and 14, drawn, "By `normality`, for any frame."]
    - ["Figures 2, 3, 8, 9 and 17 to 24", "no", The frame and its records are not given.]
Möller:
  page: moller.md
  rows:
    - [Table I, input, The eight variables.]
    - ["Table II: annual values, from its indices per event", reproduced, All twelve rows.]
    - ["Table II: indices per event", plausible, "Ten inputs are not given, and are assumed."]
    - ["Table II: service indices of RS3 and RS4", "no", "They come out 0.45 and 0.67 low."]
    - [adaptive sampling, plausible, "Its one direct index, with the same assumptions."]
    - ["Table II: COVRS, and Figures 1 to 3", "no", They rest on the missing inputs.]
The random-vibration thesis:
  page: random-vibration.md
  rows:
    - [magnitudes and the limit of 0.3086 m, input, The thesis has no tables.]
    - [period and yield force, reproduced, From its mass and stiffness.]
    - [largest variance of the ground, plausible,
       "On another station's record of the same earthquake. The tolerance is on its square root."]
    - ["the four ductilities, and Figures 3.3 to 3.7, 4.1 to 4.10, 5.1 to 5.5 and 6.3", "no",
       "Its seed record was not found. `peaks` and `times` draw its densities and kurtoses for any seed."]
