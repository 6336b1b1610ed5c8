"""What the runs show: verdicts, the reduced space, the validation and comparisons."""
