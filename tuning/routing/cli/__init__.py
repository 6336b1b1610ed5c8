"""The routing commands."""

from .instance_sets import compare, download, generate, scenarios
from .solving import check, solve

COMMANDS = [solve, check, generate, scenarios, compare, download]
