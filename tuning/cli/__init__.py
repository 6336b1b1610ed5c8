"""The command line: parses, calls, prints. Heavy modules are imported late, for a quick start."""
