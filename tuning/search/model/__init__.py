"""A model of all runs of a tuning: a Gaussian process over configurations and instances.

A *point* is a configuration as a row of shares from 0 to 1, with NaN where a parameter is
inactive (`axes`, `encoding`, `validity`). A run's cost becomes a *score* on its instance's own scale
(`scores`). The process predicts every instance's score, and from them the goal (`kernel`, `process`).
It is cross-validated (`checking`), searched for good points (`search`), and asked what to run
(`guide`) and what each parameter does (`survey`, `predictions`).

Shapes: n runs or points, d parameters, m instances. docs/study.md gives the reasons.
"""
