"""A file for each part of the page. Each yields its blocks, so that a fault costs only that part."""
