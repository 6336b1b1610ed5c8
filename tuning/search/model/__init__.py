"""A model of all runs of a tuning: a Gaussian process over configurations and instances.

A *point* is a configuration as a row of shares from 0 to 1, with NaN where a parameter is
inactive (`axes`, `encoding`, `validity`). A run's cost becomes a *score* on its instance's own scale
(`scores`). The process predicts every instance's score, and from them the goal (`kernel`, `process`).
Rare `disasters` are counted apart. The `surrogate` keeps the fits, the `optimiser` finds good points, and
the `policy` says what to run. `checking` cross-validates, and `survey` and `predictions` say what each
parameter does.

Shapes: n runs or points, d parameters, m instances. docs/study.md gives the reasons.
"""
