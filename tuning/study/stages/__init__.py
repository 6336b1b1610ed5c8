"""The stages of a study, a file each. They ask for runs, and return what they decided."""
