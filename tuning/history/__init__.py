"""Every run that a folder has made, its store, and what a cost means."""
