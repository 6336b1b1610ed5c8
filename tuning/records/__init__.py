"""What each stage decided, as the store keeps it."""
