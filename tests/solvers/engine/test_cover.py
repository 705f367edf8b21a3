from itertools import product

import numba
import numpy as np
import pytest

from scnd_desk.solvers.engine.kernels.cover import choose, new_cover


@numba.njit
def compiled_choose(cover, items, need, least, most):
    return choose(cover, items, need, least, most)


@pytest.mark.parametrize("kind", ["unrelated", "proportional", "ties"])
def test_the_choice_of_sites_is_the_best_of_all_subsets(kind):
    rng, cover = np.random.default_rng(0), new_cover(9)
    for _ in range(400):
        items = int(rng.integers(10))
        capacity = rng.integers(1, 3 if kind == "ties" else 60, items).astype(float)
        noise = rng.integers(-1, 2, items) if kind == "ties" else rng.normal(0, 4, items)
        worth = noise + (rng.uniform(-10, 30, items) if kind == "unrelated" else capacity)
        need, (least, most) = rng.uniform(-0.1, 1.1) * capacity.sum(), sorted(rng.integers(-1, items + 2, 2))
        cover.worth[:items], cover.capacity[:items], cover.taken[:items] = worth, capacity, rng.random(items) < 0.5

        subsets = np.array(list(product([0, 1], repeat=items))).reshape(2**items, items)
        fits = (subsets @ capacity >= need) & (least <= subsets.sum(1)) & (subsets.sum(1) <= most)
        best = (subsets @ worth)[fits].min(initial=np.inf)

        assert compiled_choose(cover, items, need, least, most) == pytest.approx(best, abs=1e-9)
        if fits.any():
            assert worth[cover.taken[:items]].sum() == pytest.approx(best, abs=1e-9)
