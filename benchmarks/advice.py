"""Scores the PM advice of `siyana run` on simulated sites, beside today's practice and per-machine fits.

python -m benchmarks.advice [WORLD ...] [--seeds 5] [--peer-machines 150]
"""

import argparse
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

from siyana.analysis.models.life import Weibull
from siyana.analysis.models.pm import PmCosts, age_replacement

from .advice_regret import TrueCosts, followed_intervals
from .simulated_sites import MONTH, PM_COST, WORLDS, Site, draw_site, lives_of, write_records


def siyana_advice(site: Site) -> pd.DataFrame:
    with tempfile.TemporaryDirectory() as scratch:
        records, out = Path(scratch, "records"), Path(scratch, "out")
        write_records(site, records)
        command = ["run", str(records), "--out", str(out), "--month", str(MONTH), "--no-pdf"]
        subprocess.run(
            [sys.executable, "-m", "siyana.cli", *command], check=True, stdout=subprocess.DEVNULL, cwd=scratch
        )
        table = pd.read_csv(out / "machines.csv", encoding="utf-8-sig", index_col="asset_id")
    return table.loc[site.machines["asset_id"]].reset_index()


def per_machine_advice(site: Site, sampled: np.ndarray) -> pd.DataFrame:
    """The textbook route: a censored lifelines fit to each machine with three failures, then its optimum."""
    from lifelines import WeibullFitter
    from lifelines.exceptions import ConvergenceError

    rows = []
    for machine, lives in lives_of(site).query("machine in @sampled and age_known").groupby("machine"):
        policy, interval = "too_little_data", None
        if lives["failed"].sum() >= 3:
            try:
                with warnings.catch_warnings():
                    warnings.simplefilter("ignore")
                    fit = WeibullFitter().fit(lives["age_hours"], lives["failed"])
            except ConvergenceError:
                pass
            else:
                costs = PmCosts(PM_COST, site.machines.loc[machine, "failure_cost"])
                decision = age_replacement(Weibull(fit.rho_, fit.lambda_), costs)
                policy, interval = decision.policy, decision.interval
        rows.append({"machine": machine, "pm_policy": policy, "pm_interval_hours": interval or np.nan})
    return pd.DataFrame(rows).set_index("machine")


def score(site: Site, peer_machines: int) -> dict[str, float]:
    count = len(site.machines)
    sampled = np.random.default_rng(0).permutation(count)[:peer_machines]
    scores = {"machines": count}
    scores["today"] = TrueCosts(site.machines).regret(site.machines["interval_hours"].to_numpy()).mean()
    for name, advice in (("siyana", siyana_advice(site)), ("peer", per_machine_advice(site, sampled))):
        machines = site.machines.loc[advice.index]
        no_wear = (machines["shape"] <= 1) & (machines["law"] != "lognormal")
        scores[name] = TrueCosts(machines).regret(followed_intervals(machines, advice)).mean()
        scores[f"{name}_needless"] = (advice["pm_policy"] == "interval")[no_wear].mean()
    return scores


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("worlds", nargs="*", default=WORLDS, help=", ".join(WORLDS))
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--peer-machines", type=int, default=150, help="of each site, that lifelines fits")
    arguments = parser.parse_args()
    if unknown := set(arguments.worlds) - set(WORLDS):
        parser.error(f"no such world: {', '.join(sorted(unknown))}")
    columns = ["today", "peer", "siyana", "peer_needless", "siyana_needless"]
    print("| World | Machines | Today | Per machine | Siyana | Needless PM: per machine | Siyana | By seed |")
    print("|---" * 8 + "|")
    for world in arguments.worlds:
        sites = (draw_site(world, seed) for seed in range(arguments.seeds))
        scores = pd.DataFrame([score(site, arguments.peer_machines) for site in sites])
        means = ["" if np.isnan(mean) else f"{mean:.2%}" for mean in scores[columns].mean()]
        by_seed = " ".join(f"{regret:.1%}" for regret in scores["siyana"])
        print(f"| {world} | {scores['machines'].sum():,} | {' | '.join(means)} | {by_seed} |", flush=True)


if __name__ == "__main__":
    main()
