"""Each service contract beside what its work would have cost, and cover that ends or went unused."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ....domain.schema.buying import CONTRACTS, ENDING_COVER, PAID_UNDER_COVER
from ....domain.schema.frames import conform, empty
from ....domain.schema.history import DAYS_PER_YEAR, History
from ...judgement import COVER_NOTICE_DAYS, DEAR_YEAR_IN_FEES, FEWEST_PAID_REPAIRS
from ...models.economics.bills import yearly_bills
from .cover import has_contract, in_contract, in_full_contract, in_warranty
from .prices import PriceLevels

_ONE_CONTRACT = ["contract_vendor", "asset_type", "contract_until", "contract_cover"]
_TERM_IF_UNSTATED = np.timedelta64(365, "D")


def repairs_of_covered_types(history: History) -> pd.DataFrame:
    """The costed repairs of the types that have any cover, and what covered each."""
    machines = history.machines
    covered = machines["warranty_until"].notna() | has_contract(machines)
    wanted = (covered | machines["asset_type"].isin(machines["asset_type"][covered].dropna())).to_numpy()
    if not wanted.any():
        return pd.DataFrame()
    jobs = history.jobs[["machine", "start", "kind", "work_order", "cost", "stop", "response_hours"]]
    jobs = jobs[wanted[jobs["machine"]] & (jobs["kind"] == "corrective").to_numpy()]
    machine, start = jobs["machine"].to_numpy(), jobs["start"].to_numpy()
    return jobs.assign(
        asset_type=machines["asset_type"].to_numpy()[machine],
        in_warranty=in_warranty(machines, machine, start),
        in_contract=in_contract(machines, machine, start)
        & (machines["contract_cover"] != "pm").to_numpy()[machine],
        in_full_contract=in_full_contract(machines, machine, start),
    )


def weigh_contracts(
    history: History, repairs: pd.DataFrame, failures_per_year: np.ndarray, levels: PriceLevels
) -> pd.DataFrame:
    """CONTRACTS: one row for each vendor, type and term that is in force."""
    machines = history.machines
    last_day = np.datetime64(history.as_of) - np.timedelta64(1, "s")
    in_force = machines["active"] & in_contract(machines, machines.index.to_numpy(), last_day)
    if not in_force.any():
        return empty(CONTRACTS)
    paid = repairs[~repairs["in_warranty"] & ~repairs["in_contract"] & repairs["cost"].notna()]
    paid = paid.assign(cost=paid["cost"] * levels.restate_costs(paid["start"].dt.year.to_numpy(dtype=float)))
    by_stop = paid.groupby(["asset_type", "stop"])["cost"].sum()
    bills = {name: each.to_numpy() for name, each in by_stop.groupby("asset_type")}
    contracts = machines[in_force].groupby(_ONE_CONTRACT, dropna=False)
    promises = _promises(history, repairs, contracts.ngroup())
    rows = [
        dict(zip(("vendor", "asset_type", "until", "cover"), key, strict=True))
        | _worth(held, failures_per_year[held.index].sum(), bills)
        | promises[held.index[0]]
        for key, held in contracts
    ]
    return conform(pd.DataFrame(rows).sort_values("fee", ascending=False), CONTRACTS, partial=True)


def _worth(
    held: pd.DataFrame, failures_per_year: float, bills: Mapping[Any, np.ndarray]
) -> dict[str, object]:
    cover, asset_type = held["contract_cover"].iloc[0], held["asset_type"].iloc[0]
    fee = held["contract_fee"].sum(skipna=False)
    years = (held["window_end"] - held["window_start"]).dt.days.clip(lower=DAYS_PER_YEAR) / DAYS_PER_YEAR
    services = (DAYS_PER_YEAR / held["pm_interval_days"]).fillna(held["preventive_jobs"] / years).fillna(0)
    pm_cost = (services * held["pm_cost"]).where(services > 0, 0).sum(skipna=False)
    of_type = bills.get(asset_type, np.empty(0))
    row: dict[str, object] = {"machines": len(held), "fee": fee, "paid_repairs": int((of_type > 0).sum())}
    lacking = {
        "no_fee": np.isnan(fee),
        "no_cover": pd.isna(cover),
        "labour_unknown": cover == "labour",
        "no_pm_price": cover == "pm" and not pm_cost > 0,
        "few_paid_repairs": cover == "full" and (of_type > 0).sum() < FEWEST_PAID_REPAIRS,
        "no_forecast": cover == "full" and np.isnan(failures_per_year),
    }
    if reason := next((reason for reason, holds in lacking.items() if holds), None):
        return row | {"verdict": "cannot_tell", "reason": reason}
    low = high = expected = np.nan_to_num(pm_cost)
    if cover == "full":
        year = yearly_bills(of_type, failures_per_year, held["failures"].sum(), expected)
        expected, low, high = year.expected, year.low, year.high
        row |= {
            "one_in_twenty_year": year.dear_year,
            "dear_year_chance": year.chance_above(DEAR_YEAR_IN_FEES * fee),
        }
    row |= {"work_cost": expected, "work_cost_low": low, "work_cost_high": high}
    if fee > high and np.isnan(pm_cost):  # the PMs, which have no price, might make up the gap
        return row | {"verdict": "cannot_tell", "reason": "no_pm_price"}
    return row | {"verdict": "renew" if fee <= low else "dear" if fee > high else "about_even"}


def _promises(history: History, repairs: pd.DataFrame, contract: pd.Series) -> dict[Any, dict[Any, Any]]:
    """Over the last twelve months, as far as each contract ran in them. Both are by machine."""
    machines = history.machines
    months = history.machine_months[["machine", "month", "operating_hours", "breakdown_hours"]]
    months = months[months["month"] >= history.records_month.shifted(-11).start]
    months = months[
        ~(months["month"] < months["machine"].map(machines["contract_from"]))
        & months["breakdown_hours"].notna()
    ]
    terms = machines.loc[contract.index].groupby(contract)
    table = terms.agg(
        promised_uptime=("contract_uptime", "max"), promised_response_hours=("contract_response_hours", "min")
    )
    ran = months.groupby(months["machine"].map(contract)).agg(
        running=("operating_hours", "sum"), broken=("breakdown_hours", "sum"), since=("month", "min")
    )
    ran = ran.reindex(table.index)
    calls = repairs[repairs["in_contract"] & repairs["machine"].isin(contract.index)]
    under = contract[calls["machine"]].to_numpy()
    waits = calls["response_hours"].where(calls["start"] >= ran["since"].to_numpy()[under])
    late = waits > table["promised_response_hours"].to_numpy()[under]
    uptime = (ran["running"] / (ran["running"] + ran["broken"])).where(ran["running"] > 0)
    table = table.assign(
        uptime=uptime,
        uptime_missed=uptime < table["promised_uptime"],
        response_hours=waits.groupby(under).median(),
        timed_calls=np.bincount(under[waits.notna()], minlength=len(table)),
        late_calls=np.bincount(under[late], minlength=len(table)),
    )
    return table.iloc[contract].set_axis(contract.index).to_dict("index")


def ending_cover(history: History) -> pd.DataFrame:
    """ENDING_COVER: in time to call the maker in once more, or to ask for offers."""
    machines = history.machines[history.machines["active"]]
    ends = pd.concat(
        machines[["asset_id", "asset_type"]].assign(
            cover=cover, until=machines[f"{cover}_until"], vendor=machines[holder]
        )
        for cover, holder in (("warranty", "manufacturer"), ("contract", "contract_vendor"))
    )
    ends = ends[(ends["until"] - history.as_of).dt.days.between(-1, COVER_NOTICE_DAYS)]
    together = ends.groupby(["until", "cover", "vendor", "asset_type"], dropna=False)["asset_id"]
    return conform(together.agg(machines="size", asset_ids=", ".join).reset_index(), ENDING_COVER)


def paid_under_cover(history: History, repairs: pd.DataFrame) -> pd.DataFrame:
    """PAID_UNDER_COVER: recent repairs that the site paid for, though a warranty or a full contract ran."""
    if repairs.empty:
        return empty(PAID_UNDER_COVER)
    machines = history.machines
    recent = repairs["start"] >= history.recent_since
    paid = repairs[recent & (repairs["cost"] > 0)]
    held = machines.iloc[paid["machine"]].set_axis(paid.index)
    # A claim needs a term that surely ran. With no first day, that is the contract's last year.
    term_began = held["contract_from"].fillna(
        held["contract_until"].fillna(history.as_of) - _TERM_IF_UNSTATED
    )
    paid = paid[paid["in_warranty"] | paid["in_full_contract"] & (paid["start"] >= term_began)]
    rows = paid[["start", "work_order", "cost"]].assign(
        asset_id=held["asset_id"][paid.index], cover=np.where(paid["in_warranty"], "warranty", "contract")
    )
    return conform(rows.sort_values("cost", ascending=False, kind="stable"), PAID_UNDER_COVER)
