"""Times 10,000 censored Weibull fits beside three peers, once their answers are seen to agree.

python -m benchmarks.fits
"""

import time
import warnings
from collections.abc import Callable

import numpy as np

from siyana.analysis.models.life import Lives, fit_weibulls

MACHINES = 10_000
LIVES_A_MACHINE = 20
AGREEMENT = 1e-3  # relative, in both shape and scale

Peer = Callable[[np.ndarray, np.ndarray], tuple[float, float]]


def by_root_finder(age: np.ndarray, failed: np.ndarray) -> tuple[float, float]:
    from scipy.optimize import brentq

    longest = age.max()
    logs = np.log(age / longest)
    mean_failed = logs[failed].mean()

    def score(shape: float) -> float:
        powers = np.exp(shape * logs)
        return 1 / shape + mean_failed - powers @ logs / powers.sum()

    shape = brentq(score, 0.02, 200)
    return shape, longest * (np.exp(shape * logs).sum() / failed.sum()) ** (1 / shape)


def by_predictr(age: np.ndarray, failed: np.ndarray) -> tuple[float, float]:
    from predictr import Analysis

    fit = Analysis(df=age[failed].tolist(), ds=age[~failed].tolist() or None)
    fit.mle()
    return fit.beta, fit.eta


def by_lifelines(age: np.ndarray, failed: np.ndarray) -> tuple[float, float]:
    from lifelines import WeibullFitter

    fit = WeibullFitter().fit(age, failed)
    return fit.rho_, fit.lambda_


# A slow peer fits only this many machines, and its time is scaled up to all of them.
PEERS: dict[str, tuple[Peer, int]] = {
    "scipy": (by_root_finder, MACHINES),
    "predictr": (by_predictr, 1000),
    "lifelines": (by_lifelines, 50),
}


def measure() -> dict:
    """CPU seconds for all the fits; for each peer also its `ratio` to ours and the largest `difference`."""
    ages, failed = _simulated_lives()
    unit = np.repeat(np.arange(MACHINES), LIVES_A_MACHINE)
    times = []
    for _ in range(5):
        began = time.process_time()
        fits = fit_weibulls(Lives.of(unit, ages.ravel(), failed.ravel()))
        times.append(time.process_time() - began)
    seconds = float(np.median(times))
    ours = np.column_stack([fits.shape, fits.scale])
    peers = {}
    for name, (peer, sampled) in PEERS.items():
        theirs, spent = _timed(peer, ages[:sampled], failed[:sampled])
        difference = float(np.abs(theirs / ours[:sampled] - 1).max())
        if not difference < AGREEMENT:
            raise SystemExit(f"{name} disagrees by {difference:.2g}, so the times cannot be compared")
        spent *= MACHINES / sampled
        peers[name] = {
            "seconds": spent,
            "ratio": spent / seconds,
            "difference": difference,
            "sampled": sampled,
        }
    return {"machines": MACHINES, "lives": ages.size, "seconds": seconds, "peers": peers}


def _simulated_lives() -> tuple[np.ndarray, np.ndarray]:
    random = np.random.default_rng(0)
    shape, scale = random.uniform(0.7, 4, (MACHINES, 1)), random.uniform(500, 20_000, (MACHINES, 1))
    life = scale * random.weibull(shape, (MACHINES, LIVES_A_MACHINE))
    watched = scale * random.uniform(0.3, 3, life.shape)
    return np.minimum(life, watched), life <= watched


def _timed(peer: Peer, ages: np.ndarray, failed: np.ndarray) -> tuple[np.ndarray, float]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        peer(ages[0], failed[0])  # the import is not part of a fit
        began = time.process_time()
        answers = [peer(*machine) for machine in zip(ages, failed, strict=True)]
        return np.array(answers), time.process_time() - began


def main() -> None:
    result = measure()
    print("| Fitter | Machines fitted | CPU seconds for all | Times slower | Largest difference |")
    print("|---|---|---|---|---|")
    print(f"| Siyana | {MACHINES:,} | {result['seconds']:.3f} | | |")
    for name, peer in result["peers"].items():
        figures = f"{peer['seconds']:.2f} | {peer['ratio']:,.0f} | {peer['difference']:.0e}"
        print(f"| {name} | {peer['sampled']:,} | {figures} |")


if __name__ == "__main__":
    main()
