"""Do the 5% tests reject 5% of true nulls, and do the 90% intervals cover 90%?

python -m benchmarks.calibration [--samples 2000]
"""

import argparse
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import special

from siyana.analysis.advice.pm import advise_maintenance
from siyana.analysis.advice.pm.record import Record
from siyana.analysis.models import life
from siyana.analysis.models.economics.trend import cost_trend
from siyana.analysis.models.life.goodness import weibull_p_values
from siyana.analysis.models.life.trend import Trends, fleet_trends
from siyana.analysis.models.repair.inference import Pool
from siyana.analysis.models.repair.prior import RENEWAL_ONLY, learn_prior
from siyana.analysis.models.repair.stretches import Stretches
from siyana.domain.settings import Settings

from .simulated_sites import WINDOW_HOURS, Site, draw_site, history_of, run_site

SIZES = (5, 20, 100)
CENSORING = ("complete", "random", "by PM")
FITTERS: dict[life.Distribution, Callable[[life.Sample], life.Fit | None]] = {
    life.Weibull(2, 1000): life.fit_weibull,
    life.Exponential(1000): life.fit_exponential,
    life.Lognormal(1000, 0.7): life.fit_lognormal,
    life.Gamma(2, 1000): life.fit_gamma,
}
Figure = tuple[str, str, int, float]  # what, under which condition, at which size, and the share found


def draw(law: life.Distribution, size: int, censoring: str, samples: int) -> life.Lives:
    """Samples of `size` lives, of which about 30% are cut short unless they are complete."""
    random = np.random.default_rng([size, CENSORING.index(censoring)])
    lives = law.quantile(random.random(size * samples))
    limits = {
        "complete": np.inf,
        "random": law.quantile(1 - random.random(len(lives)) ** (7 / 3)),
        "by PM": law.quantile(0.7),
    }
    limit = limits[censoring]
    return life.Lives.of(np.repeat(np.arange(samples), size), np.minimum(lives, limit), lives <= limit)


def rejected(p_values: object) -> float:
    found = np.array(p_values, dtype=float)
    return float((found[np.isfinite(found)] < 0.05).mean())


def covered(low: object, truth: object, high: object) -> float:
    low, truth, high = np.broadcast_arrays(low, truth, high)
    return float(((low <= truth) & (truth <= high))[np.isfinite(low + high)].mean())


def tests_of_fit(size: int, censoring: str, samples: int) -> Iterator[Figure]:
    lives = draw(life.Weibull(2, 1000), size, censoring, samples)
    yield "`fit_p_value`", censoring, size, rejected(weibull_p_values(lives))
    for law, fit in FITTERS.items():
        lives = draw(law, size, censoring, samples)
        fitted = ((sample, fit(sample)) for sample in map(lives.sample, range(samples)))
        tests = [
            test for sample, found in fitted if found and (test := life.goodness_of_fit(sample, found.law))
        ]
        yield (
            f"Anderson-Darling, {law.name}",
            censoring,
            size,
            rejected([t.anderson_darling_p for t in tests]),
        )
        yield (
            f"Kolmogorov-Smirnov, {law.name}",
            censoring,
            size,
            rejected([t.kolmogorov_smirnov_p for t in tests]),
        )
    lives = draw(life.Exponential(1000), size, censoring, samples)
    p_values = [life.shape_p_value(lives.sample(unit)) for unit in range(samples)]
    yield "Weibull against exponential", censoring, size, rejected(p_values)


def tests_of_trend(size: int, censoring: str, samples: int) -> Iterator[Figure]:
    for shape in (0.7, 1, 3):
        trends, condition = _trends(shape, size, censoring, samples), f"shape {shape}, {censoring}"
        yield "Lewis-Robinson", condition, size, rejected(trends.lewis_robinson_p)
        if shape == 1:
            yield "Laplace", condition, size, rejected(trends.laplace_p)
            yield "MIL-HDBK-189", condition, size, rejected(trends.military_handbook_p)


def _trends(shape: float, size: int, censoring: str, samples: int) -> Trends:
    if censoring == "complete":
        lives = draw(life.Weibull(shape, 1000), size, censoring, samples)
        return fleet_trends(lives.units, lives.age)
    history = history_of(_site(size, np.full(samples, shape), censoring, np.random.default_rng(size)))
    return fleet_trends(*Record.of(history.lives, history.machines).failure_gaps())


def tests_of_cost_trend(size: int, samples: int) -> Iterator[Figure]:
    """On `size` years of level costs with normal scatter."""
    ledgers = np.random.default_rng(size).normal(1000, 200, (samples, size))
    tests = [cost_trend(costs).tests for costs in ledgers]
    yield "Cost slope", "ledger years", size, rejected([t.p_value for t in tests])
    yield "Cost residuals, Shapiro-Wilk", "ledger years", size, rejected([t.normality_p for t in tests])
    yield "Cost residuals, Breusch-Pagan", "ledger years", size, rejected([t.equal_variance_p for t in tests])


def lone_intervals(size: int, censoring: str, samples: int) -> Iterator[Figure]:
    """Each machine is a site of its own, so that nothing is learnt from the others."""
    random = np.random.default_rng(size)
    truths, found = [], []
    for shape in np.exp(random.uniform(np.log(0.7), np.log(4), 10)):
        law = life.Weibull(shape, 1000)
        lives = draw(law, size, censoring, samples // 2)
        for unit in random.choice(samples // 2, samples // 20, replace=False):
            pool = Pool(Stretches.of_lives(lives.sample(unit).lives), np.zeros(1, dtype=np.int64))
            survey = pool.survey(RENEWAL_ONLY)
            posterior = pool.posterior(survey, learn_prior([survey]))
            found.append(
                [
                    (each.low[0], each.high[0])
                    for each in (posterior.shapes, posterior.scales, posterior.life(0.1))
                ]
            )
            truths.append((shape, law.scale, law.quantile(0.1)))
    for name, (low, high), truth in zip(
        ("Shape", "Scale", "B10 life"), np.transpose(found, (1, 2, 0)), np.transpose(truths), strict=True
    ):
        yield f"{name}, lone machine", censoring, size, covered(low, truth, high)


def record_intervals(size: int, censoring: str, samples: int) -> Iterator[Figure]:
    """In types of four machines."""
    for shape in (0.7, 1, 3):
        found = _timed_advice(size, np.full(samples, shape), censoring, np.random.default_rng(size))
        yield from _record_coverage(found, "", f"shape {shape}, {censoring}", size)


def lone_record_intervals(size: int, censoring: str, samples: int) -> Iterator[Figure]:
    random = np.random.default_rng(size)
    shapes = np.exp(random.uniform(np.log(0.7), np.log(4), (samples // 2, 1)))
    found = pd.concat([_timed_advice(size, shape, censoring, random) for shape in shapes])
    yield from _record_coverage(found, ", lone machine", censoring, size)


def _site(size: int, shapes: np.ndarray, censoring: str, random: np.random.Generator) -> Site:
    """Machines that fail `size` times on average. Unless their lives are complete, a PM ends 30% of them."""
    pm_hazard = np.inf if censoring == "complete" else -np.log(0.3)
    mean_life = special.gamma(1 + 1 / shapes) * special.gammainc(1 / shapes, pm_hazard)
    scale = WINDOW_HOURS / size / mean_life * -np.expm1(-pm_hazard)
    truth = {"shape": shapes, "scale": scale, "interval_hours": scale * pm_hazard ** (1 / shapes)}
    machines = pd.DataFrame(truth).assign(law="weibull", failure_cost=1)
    return run_site(machines.assign(asset_type=(machines.index // 4).astype(str)), random)


def _timed_advice(size: int, shapes: np.ndarray, censoring: str, random: np.random.Generator) -> pd.DataFrame:
    """With lognormal repair times of mean 8 hours."""
    history = history_of(_site(size, shapes, censoring, random))
    repair_hours = 8 * random.lognormal(-0.32, 0.8, len(history.stops))
    repaired = history.stops["kind"] == "corrective"
    stops = history.stops.assign(repair_hours=np.where(repaired, repair_hours, np.nan))
    timed = history.machines.assign(mttr_hours=stops.groupby("machine")["repair_hours"].mean())
    return advise_maintenance(replace(history, stops=stops, machines=timed), Settings()).machines


def _record_coverage(advice: pd.DataFrame, of: str, condition: str, size: int) -> Iterator[Figure]:
    mtbf = WINDOW_HOURS / size
    yield f"MTBF{of}", condition, size, covered(advice["mtbf_low_hours"], mtbf, advice["mtbf_high_hours"])
    share = covered(advice["availability_low"], mtbf / (mtbf + 8), advice["availability_high"])
    yield f"Availability{of}", condition, size, share


def site_figures(sites: int) -> pd.Series:
    """On the Weibull sites of the advice benchmark."""
    rows = []
    for seed in range(sites):
        site, longer = (draw_site("weibull", seed, hours=WINDOW_HOURS + more) for more in (0, 8766))
        advice, truth = advise_maintenance(history_of(site), Settings()), site.machines
        found, backtest = advice.machines, advice.backtest
        forecast, came = advice.forecast.failures, longer.stops["failed"].sum() - site.stops["failed"].sum()
        b10 = truth["scale"] * (-np.log(0.9)) ** (1 / truth["shape"])
        rows.append(
            {
                "Shape covered": covered(found["shape_low"], truth["shape"], found["shape_high"]),
                "Scale covered": covered(found["scale_low_hours"], truth["scale"], found["scale_high_hours"]),
                "B10 life covered": covered(found["b10_low_hours"], b10, found["b10_high_hours"]),
                "Backtest covered": covered(backtest.predicted.low, backtest.actual, backtest.predicted.high),
                "Backtest, mean error": abs(backtest.predicted.value / backtest.actual - 1),
                "Forecast covered": covered(forecast.low, came, forecast.high),
                "Forecast, mean error": abs(forecast.value / came - 1),
                "Machines' fits rejected at 5%": rejected(found["fit_p_value"]),
                "Types' fits rejected at 5%": rejected(advice.types["fit_p_value"]),
                "Machines given a false trend": (found["trend"] != "none").mean(),
                "Types falsely split in two": advice.types["two_populations"].mean(),
            }
        )
    return pd.DataFrame(rows).mean()


def print_table(title: str, figures: list[Figure], target: tuple[float, float]) -> None:
    """A share outside the target is in bold."""
    rows: dict[tuple[str, str], list[str]] = {}
    for name, condition, _, share in figures:
        cell = f"{100 * share:.1f}"
        rows.setdefault((name, condition), []).append(
            cell if target[0] <= float(cell) <= target[1] else f"**{cell}**"
        )
    print(f"\n| {title} | Lives | {' | '.join(f'n = {size}' for size in SIZES)} |\n" + "|---" * 5 + "|")
    for (name, condition), cells in sorted(rows.items()):
        print(f"| {name} | {condition} | {' | '.join(cells)} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=2000)
    samples = parser.parse_args().samples
    tests, intervals = [], []
    for size in SIZES:
        tests += tests_of_cost_trend(size, samples)
        for censoring in ("complete", "by PM"):
            tests += tests_of_trend(size, censoring, samples)
            intervals += record_intervals(size, censoring, samples)
            intervals += lone_record_intervals(size, censoring, samples)
        for censoring in CENSORING:
            tests += tests_of_fit(size, censoring, samples)
            intervals += lone_intervals(size, censoring, samples)
    print_table("Test: % rejected", tests, (3, 7))
    print_table("Interval: % covered", intervals, (85, 95))
    print("\n| On whole sites | % |\n|---|---|")
    for name, share in site_figures(max(1, samples // 10)).items():
        print(f"| {name} | {100 * share:.2f} |")


if __name__ == "__main__":
    main()
