"""The options of each command. The command line loads them, so they import nothing heavy."""
