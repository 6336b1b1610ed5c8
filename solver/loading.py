"""Makes the compiled kernels ready before any clock starts."""

from functools import cache

import numpy as np

from . import variants
from .anneal_search import new_annealer
from .exact_search import new_prover
from .instance import Instance
from .kernels.annealing import anneal, construct
from .kernels.archive import offer_tour
from .kernels.compiler import load
from .kernels.exact import prove
from .kernels.moead import evolve
from .kernels.recombination import cross_with_archive, new_mixer
from .moead_search import new_moead


@cache
def load_kernels() -> None:
    """The arguments are only examples of their types."""
    zeros = np.zeros(4, np.int64)
    tiny = Instance("", ("0", "1", "2", "3"), np.zeros((4, 2)), zeros, zeros, zeros, zeros, 1, None)
    moead = new_moead(tiny, variants.resolve("hybrid", "R", {}), 0)
    plan, archive, rng = moead.plan, moead.archive, moead.rng
    annealer = new_annealer(tiny, variants.resolve("anneal", "R", {}), plan.meter, archive, rng)
    tour = annealer.best
    load(
        {
            evolve: (moead, True),
            anneal: (annealer,),
            construct: (annealer, True),
            cross_with_archive: (plan, archive, new_mixer(3), tour, rng, 0),
            prove: (new_prover(tiny, plan.meter),),
            offer_tour: (archive, tour, 0, 0),
        }
    )
