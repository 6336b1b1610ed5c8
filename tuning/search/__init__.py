"""What to run next to find the best: the race, and the model with its rounds."""
