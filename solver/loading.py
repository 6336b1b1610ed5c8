"""Makes the compiled kernels ready before any clock starts."""

from functools import cache

from . import variants
from .anneal_search import new_annealer
from .exact_search import new_prover
from .kernels.annealing import anneal, construct
from .kernels.archive import offer_tour
from .kernels.compiler import first_compilation, load
from .kernels.exact import prove
from .kernels.moead import evolve
from .kernels.recombination import cross_with_archive, new_mixer
from .moead_search import new_moead
from .neighbourhood import EXAMPLE


@cache
def load_kernels() -> None:
    with first_compilation(evolve):
        _load_entries()


def _load_entries() -> None:
    """The arguments are only examples of their types."""
    moead = new_moead(EXAMPLE, variants.resolve("hybrid", "R", {}), 0)
    plan, archive, rng = moead.plan, moead.archive, moead.rng
    annealer = new_annealer(EXAMPLE, variants.resolve("anneal", "R", {}), plan.meter, archive, rng)
    tour = annealer.best
    load(
        {
            evolve: (moead, True),
            anneal: (annealer,),
            construct: (annealer, True),
            cross_with_archive: (plan, archive, new_mixer(3), tour, rng, 0),
            prove: (new_prover(EXAMPLE, plan.meter),),
            offer_tour: (archive, tour, 0, 0),
        }
    )
