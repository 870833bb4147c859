// Each equation, the words in which a screen reader speaks it, and any note on its symbols.
#let collapse = $
  & P(D >= N) = min(1, 13.83 N^(-1.04) exp("CC" + "DC")) wide 1 <= N <= O \
  & "CC" = -2.566, -2.306, 0 "for" O\/A <= 0.01, <= 0.1, "above" \
  & "DC" = -1.883, -0.632, 0 "for" A <= 100, <= 500, "above"
$

#let equations = (
  scenario: ($f_s = lambda_h product_(b in s) p_b$, "f of scenario s is lambda of hazard h times the product of the probabilities p of the branches on its path"),
  deaths: ($N_s = sum_g n_g med t_(g,s) med v_(g,s)$, "N of scenario s is the sum over groups g of people n times presence t times lethality v"),
  pll: ($"PLL" = sum_s f_s N_s$, "PLL is the sum over scenarios of f times N"),
  fn: ($F(N) = sum_(s: N_s >= N) f_s$, "F of N is the sum of f over the scenarios with N or more deaths"),
  fn-counted: ($F(N) = sum_s f_s thin P(D_s >= N)$, "F of N is the sum over scenarios of f times the probability that its deaths D are N or more"),
  "cut-sets": ($P_"rare" = sum_C product_(e in C) p_e wide P_"bound" = 1 - product_C (1 - product_(e in C) p_e)$, "The rare-event sum adds, over the cut sets, the product of their events' probabilities. The bound is 1 minus the product over the cut sets of 1 minus that product"),
  importance: ($I_"B" = P_1 - P_0 wide I_"FV" = (P - P_0) / P wide "RAW" = P_1 / P wide "RRW" = P / P_0$, "Birnbaum importance is P1 minus P0. Fussell-Vesely is P minus P0, over P. Risk achievement worth is P1 over P. Risk reduction worth is P over P0"),
  "common-cause": ($p'_i = p_i (1 - product_j (1 - p_j)) / (sum_j p_j)$, "The adjusted probability of mode i is its own, times the union of all modes, over their sum"),
  "weakest-first": ($p'_i (x) = integral_(-oo)^x product_(j != i) (1 - p_j (u)) dif p_i (u)$, "The probability that mode i has failed first by load x is the integral of the chance that all others survive, over the rise in its own probability"),
  "return-period": ($lambda = 1 \/ "years"$, "The frequency is 1 over the return period"),
  poisson: ($p = 1 - exp(-"frequency" times "years")$, "The chance is 1 minus the exponential of minus the frequency times the years"),
  "poisson-inverse": ($lambda = -ln(1 - "chance") \/ "years"$, "The frequency is minus the logarithm of 1 minus the chance, over the years"),
  counted: ($lambda tilde "Gamma"("events" + 1\/2, thick 1 \/ "years") wide "mean" = ("events" + 1\/2) / "years"$, "The rate has a gamma distribution, whose mean is the events plus one half, over the years"),
  "volume-class": ($lambda = a thin ("smallest"^(-b) - "largest"^(-b))$, "The frequency is a times the difference of the smallest and the largest volume, each to the power minus b"),
  fragility: ($lambda = integral P("failure" | x) thin abs(dif H(x)) + "lower tail" + "upper tail"$, "The frequency of failure is the integral of the probability of failure over the hazard curve H, plus a bound for each tail beyond the curves' ends"),
  corominas: ($log_10 tan theta = A + B log_10 V$, "The logarithm of the tangent of the travel angle is A plus B times the logarithm of the volume, with A and B for each kind of movement", "θ is the travel angle in degrees, and V the volume in m³. A and B are 0.210 and −0.109 for rockfall; −0.159 and −0.068 for translational slides; −0.012 and −0.105 for debris flows; −0.214 and −0.070 for earthflows; and −0.047 and −0.085 for all together."),
  "run-out": ($log_10 tan theta = A + B log_10 "volume"$, "The logarithm of the tangent of the travel angle is A plus B times the logarithm of the volume"),
  cut: ($tan theta = 0.78 sqrt(tan("cut angle"))$, "The tangent of the travel angle is 0.78 times the root of the tangent of the cut's angle"),
  "natural-slope": ($tan theta = 0.77 tan("slope below") + 0.087$, "The tangent of the travel angle is 0.77 times the tangent of the slope below, plus 0.087"),
  shadow: ($tan theta = "height" \/ "distance"$, "The tangent of the shadow angle is the height over the distance from the crest"),
  reach: ($p = Phi((log_10 tan("shadow angle") - log_10 tan("travel angle")) / "scatter")$, "The chance is the normal distribution of the difference between the logarithms of the tangents of the shadow and travel angles, over the scatter"),
  "loose-fill": ($p = Phi((tan("shadow angle") - 0.405) / 0.094)$, "The chance is the normal distribution of the tangent of the shadow angle less 0.405, over 0.094"),
  "infinite-slope": ($F = (c + (gamma - m gamma_w) z cos^2 beta tan phi) / (gamma z sin beta cos beta)$, "The factor of safety is cohesion plus effective normal stress times the tangent of friction, over the shear stress", "z is the vertical depth of the slip surface, m its saturated share, and β the slope’s angle. In a limit state, the table shows the use at the variables’ medians."),
  "planar-slide": ($F = (c A + (W cos psi - U - V sin psi) tan phi) / (W sin psi + V cos psi)$, "The factor of safety is cohesion times area plus effective normal force times the tangent of friction, over the driving force", "W is the block’s weight; A and ψ are the plane’s area and dip; U is the uplift on it, and V the thrust of the water in the crack. In a limit state, the table shows the use at the variables’ medians."),
  "gravity-section": ($F = (c thin b thin L + (W - U) tan phi) / (gamma_w h^2 \/ 2) wide L = 3 (T/2 - M / (W - gamma_w h T))$, "The factor of safety is cohesion on the bonded share of the uncracked length, plus weight less uplift times the tangent of friction, over the water's thrust", "T is the joint’s width, L its uncracked length and b its bonded share; h is the depth of water; W and M are the force and the moment about the centre without uplift. The uplift U is full in the crack and falls linearly from its tip. In a limit state, the table shows the use at the variables’ medians."),
  "consequence-class": ($"CC1:" O\/A <= 0.01 wide "CC2:" O\/A <= 0.1 wide "CC3: above"$, "Class 1 is up to 0.01 occupants a square metre, class 2 up to 0.1, and class 3 above"),
  "damage-class": ($"DC1:" A <= 100 "m"^2 wide "DC2:" A <= 500 "m"^2 wide "DC3: above"$, "Class 1 is up to 100 square metres, class 2 up to 500, and class 3 above"),
  "affected-area": ($A = "whole area" times "storeys collapsed" \/ "storeys"$, "The affected area is the whole area times the share of storeys that collapse"),
  "affected-occupants": ($O = "standard occupancy" times "share present" times "damage ratio"$, "The occupants at risk are the standard occupancy times the share present times the damage ratio"),
  "collapse-fatalities": ($N = min(O, max(1, 0.26 A^0.19 O^0.7 0.38^e))$, "Deaths are 0.26 times area to the 0.19 times occupants to the 0.7, times 0.38 for a frame roof, at least 1 and at most the occupants", "A is the affected area in m², and O its occupants. e is 0 for floors and the like (CE1), and 1 for a frame roof over a hall (CE2)."),
  "collapse-expected": ($overline(N) = P(N >= 1) times min(O, max(1, 0.26 A^0.19 O^0.7 0.38^e))$, "Expected deaths are the chance of any death times the deaths given that there is one"),
  "collapse-by-class": ($N = max(1, 0.26 A^0.89 k^(-0.7) 0.38^e) wide k = 300, 30, 3 "for CC1, CC2, CC3"$, "Deaths are 0.26 times area to the 0.89, over the class's constant to the 0.7, times 0.38 for a frame roof, and at least 1"),
  "collapse-exceedance": (collapse, "The chance of N or more deaths is 13.83 times N to the minus 1.04 times the exponential of the two class coefficients, capped at 1 and ended at the occupants"),
  "collapse-distribution": (collapse, "The chance of N or more deaths is 13.83 times N to the minus 1.04 times the exponential of the two class coefficients, capped at 1 and ended at the occupants"),
  "moving-vehicle": ($p = ("vehicles a day" times "length in m") / ("24,000" times "speed in km/h")$, "The chance is the vehicles a day times their length, over 24,000 times their speed"),
  "stationary-vehicle": ($p = "hours a year" / "8,760" times "length" / ("length" + "gap")$, "The chance is the share of the year that the queue stands, times the share of its length that is vehicles"),
  cost: ($A = C (r (1 + r)^n) / ((1 + r)^n - 1) + c wide "cost per life saved" = A / (Delta "PLL") wide "adjusted" = (A - Delta E) / (Delta "PLL")$, "The annual cost is the capital times the capital recovery factor, plus the running cost. The cost per life saved is that over the fall in PLL. The adjusted form first subtracts the fall in economic loss", "At a discount rate of 0, the capital is divided by the life."),
  individual: ($R_g = sum_s f_s med t_(g,s) med v_(g,s)$, "The individual risk R of group g is the sum over scenarios of f times presence t times lethality v"),
)
