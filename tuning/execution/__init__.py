"""The one door for making runs: the ledger, the workers and the cluster."""
