"""A length of time, as a user writes it in an option."""

import re

from ...common.errors import InputError

_UNITS = {"": 1, "s": 1, "m": 60, "min": 60, "h": 3600, "d": 86400}


def seconds_in(span: float | str, flag: str = "--wall-time") -> float:
    """Takes Slurm's `days-hours:minutes:seconds` too."""
    if clock := re.fullmatch(r"(?:(\d+)-)?(\d+):([0-5]\d):([0-5]\d)", text := str(span).strip()):
        days, hours, minutes, seconds = map(int, clock.groups("0"))
        text = str(((days * 24 + hours) * 60 + minutes) * 60 + seconds)
    spelled = re.fullmatch(r"(\d+\.?\d*|\.\d+) ?(|s|m|min|h|d)", text)
    if not (spelled and float(spelled[1])):
        raise InputError(f"{flag} must be as 3600, 90m, 2h or 2:30:00, not {span!r}")
    return float(spelled[1]) * _UNITS[spelled[2]]
