"""Scores the PM advice of `siyana run` on simulated sites, beside today's intervals and a fit to each machine.

python -m benchmarks.advice [WORLD ...] [--seeds 5] [--no-peer]
"""

import argparse
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

from siyana.analysis.life import Weibull
from siyana.analysis.policy import PmCosts, age_replacement

from .advice_regret import TrueCosts, followed_intervals
from .simulated_sites import MONTH, PM_COST, WORLDS, Site, draw_site, lives_of, write_records


def siyana_advice(site: Site) -> pd.DataFrame:
    with tempfile.TemporaryDirectory() as scratch:
        records, out = Path(scratch, "records"), Path(scratch, "out")
        write_records(site, records)
        command = ["run", str(records), "--out", str(out), "--month", str(MONTH), "--no-pdf"]
        subprocess.run(
            [sys.executable, "-m", "siyana.cli", *command], check=True, capture_output=True, cwd=scratch
        )
        table = pd.read_csv(out / "machines.csv", encoding="utf-8-sig", index_col="asset_id")
    return table.loc[site.machines["asset_id"]].reset_index()


def per_machine_advice(site: Site) -> pd.DataFrame:
    """The textbook route: a censored lifelines fit to each machine with three failures, then its optimum."""
    from lifelines import WeibullFitter
    from lifelines.exceptions import ConvergenceError

    rows = []
    for machine, lives in lives_of(site).groupby("machine"):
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
        rows.append({"pm_policy": policy, "pm_interval_hours": interval or np.nan})
    return pd.DataFrame(rows)


def score(site: Site, *, with_peer: bool) -> dict[str, float]:
    machines, costs = site.machines, TrueCosts(site.machines)
    no_wear = (machines["shape"] <= 1) & (machines["law"] != "lognormal")
    scores = {"machines": len(machines), "today": costs.regret(machines["interval_hours"].to_numpy()).mean()}
    advisers = {"siyana": siyana_advice} | ({"peer": per_machine_advice} if with_peer else {})
    for name, advise in advisers.items():
        advice = advise(site)
        scores[name] = costs.regret(followed_intervals(machines, advice)).mean()
        scores[f"{name}_needless"] = (advice["pm_policy"] == "interval")[no_wear].mean()
    return scores


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("worlds", nargs="*", default=WORLDS, help=", ".join(WORLDS))
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument(
        "--no-peer", action="store_true", help="skip the lifelines fits, which take most of the time"
    )
    arguments = parser.parse_args()
    if unknown := set(arguments.worlds) - set(WORLDS):
        parser.error(f"no such world: {', '.join(sorted(unknown))}")
    columns = ["today", "peer", "siyana", "peer_needless", "siyana_needless"]
    print(
        "| World | Machines | Today | Per machine | Siyana | Needless PM: per machine | Siyana | Siyana by seed |"
    )
    print("|---" * 8 + "|")
    for world in arguments.worlds:
        sites = (draw_site(world, seed) for seed in range(arguments.seeds))
        scores = pd.DataFrame([score(site, with_peer=not arguments.no_peer) for site in sites])
        means = ["" if np.isnan(mean) else f"{mean:.2%}" for mean in scores.reindex(columns=columns).mean()]
        by_seed = " ".join(f"{regret:.1%}" for regret in scores["siyana"])
        print(f"| {world} | {scores['machines'].sum():,} | {' | '.join(means)} | {by_seed} |", flush=True)


if __name__ == "__main__":
    main()
