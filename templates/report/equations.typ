// Each equation, the words in which a screen reader speaks it, and any note on its symbols.
// Those of the built-in functions are added to these. To set one otherwise, give it here under its id.
#let equations = (
  scenario: (
    $f_s = lambda_h product_(b in s) p_b$,
    "f of scenario s is lambda of hazard h times the product of the probabilities p of the branches "
      + "on its path",
  ),
  deaths: (
    $N_s = sum_g n_g med t_(g,s) med v_(g,s)$,
    "N of scenario s is the sum over groups g of people n times presence t times lethality v",
  ),
  pll: (
    $"PLL" = sum_s f_s N_s$,
    "PLL is the sum over scenarios of f times N",
  ),
  fn: (
    $F(N) = sum_(s: N_s >= N) f_s$,
    "F of N is the sum of f over the scenarios with N or more deaths",
  ),
  fn-counted: (
    $F(N) = sum_s f_s thin P(D_s >= N)$,
    "F of N is the sum over scenarios of f times the probability that its deaths D are N or more",
  ),
  "cut-sets": (
    $P_"rare" = sum_C product_(e in C) p_e wide P_"bound" = 1 - product_C (1 - product_(e in C) p_e)$,
    "The rare-event sum adds, over the cut sets, the product of their events' probabilities. The "
      + "bound is 1 minus the product over the cut sets of 1 minus that product",
  ),
  importance: (
    $I_"B" = P_1 - P_0 wide I_"FV" = (P - P_0) / P wide "RAW" = P_1 / P wide "RRW" = P / P_0$,
    "Birnbaum importance is P1 minus P0. Fussell-Vesely is P minus P0, over P. Risk achievement worth"
      + " is P1 over P. Risk reduction worth is P over P0",
  ),
  "common-cause": (
    $p'_i = p_i (1 - product_j (1 - p_j)) / (sum_j p_j)$,
    "The adjusted probability of mode i is its own, times the union of all modes, over their sum",
  ),
  "weakest-first": (
    $p'_i (x) = integral_(-oo)^x product_(j != i) (1 - p_j (u)) dif p_i (u)$,
    "The probability that mode i has failed first by load x is the integral of the chance that all "
      + "others survive, over the rise in its own probability",
  ),
  cost: (
    $A = C (r (1 + r)^n) / ((1 + r)^n - 1) + c wide "cost per life saved" = A / (Delta "PLL") wide
      "adjusted" = (A - Delta E) / (Delta "PLL")$,
    "The annual cost is the capital times the capital recovery factor, plus the running cost. The "
      + "cost per life saved is that over the fall in PLL. The adjusted form first subtracts the fall in "
      + "economic loss",
    "At a discount rate of 0, the capital is divided by the life.",
  ),
  individual: (
    $R_g = sum_s f_s med t_(g,s) med v_(g,s)$,
    "The individual risk R of group g is the sum over scenarios of f times presence t times lethality"
      + " v",
  ),
)
