"""The steps of the protocol, one module a command."""
