"""All that knows R, rpy2 and the files of irace."""
