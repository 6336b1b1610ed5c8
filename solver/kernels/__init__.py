"""Compiled code, one module an idea. Kernels allocate nothing: callers own every buffer."""
