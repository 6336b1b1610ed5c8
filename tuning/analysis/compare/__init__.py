"""`compare`: ranks and tests of several variants, as in the paper's section 8."""
