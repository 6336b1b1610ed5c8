"""Every seed of a job follows from the scenario's."""

import random


def derived_seeds(seed: int, purpose: str, count: int) -> list[int]:
    """They differ from one purpose to the next, and more of them begin with the same ones."""
    draw = random.Random(f"{purpose} {seed}").random
    return [1 + int(draw() * (2**31 - 2)) for _ in range(count)]
