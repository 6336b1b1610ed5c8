"""Racing with irace, the neighbourhood study, retuning and comparison, for any program."""
