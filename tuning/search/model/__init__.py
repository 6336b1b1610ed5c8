"""A model of all runs of a tuning: a Gaussian process over configurations.

A *point* is a configuration as a row of shares from 0 to 1, with NaN where a parameter is
inactive (`axes`). Runs become one *score* a point, on a scale that all instances share and on which
less is better (`table`, `scores`). A Gaussian process is fitted to the scores (`kernel`, `process`)
and checked (`checking`). It names the best point (`search`), the runs worth making next (`design`,
`allocation`), and what each parameter does (`views`).

Shapes: n points, m other points, d parameters. docs/study.md gives the reasons.
"""
