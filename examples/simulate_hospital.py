"""Writes the records of examples/hospital. Every machine, job and cost in them is simulated.

Run `python examples/simulate_hospital.py` to write them again.
"""

import csv
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

import numpy as np

FOLDER = Path(__file__).parent / "hospital"
LOG_OPENS, LOG_CLOSES = datetime(2022, 1, 1), datetime(2026, 1, 1)
FIRST_LEDGER_YEAR = 2017
THOUSAND, MILLION = 1_000, 1_000_000

Row = dict[str, Any]


@dataclass(frozen=True)
class DeviceType:
    prefix: str
    name: str
    name_ar: str
    department: str
    bought: tuple[int, ...]  # a year for each device
    shape: float
    scale_days: float
    repair_hours: float
    pm_days: float | None = None
    pm_cost: float | None = None
    failure_cost: float | None = None
    price: float | None = None
    cost_rise: float = 0.0  # the yearly rise in running cost, as a share of the price
    critical: bool = False
    locked: bool = False
    repairs_renew: bool = True
    parts: tuple[str, ...] = ()


# fmt: off
TYPES = (
    DeviceType("VENT", "Ventilator", "جهاز تنفس اصطناعي", "Intensive care",
               (2014, 2015, 2016, 2017, 2017, 2018, 2018, 2019, 2019, 2020, 2020, 2021), 3.2, 190, 20,
               180, 250 * THOUSAND, 1.9 * MILLION, 38 * MILLION, 0.012, critical=True),
    DeviceType("MON", "Patient monitor", "جهاز مراقبة المريض", "Intensive care",
               (2017, 2018, 2018, 2019, 2019, 2020, 2020, 2021, 2021, 2021), 1.0, 420, 8,
               365, 60 * THOUSAND, 350 * THOUSAND, 7 * MILLION, 0.002, critical=True),
    DeviceType("BED", "Electric bed", "سرير كهربائي", "Wards",
               (2018, 2018, 2019, 2019, 2019, 2020, 2020, 2020, 2021, 2021, 2022, 2023), 0.85, 170, 10,
               240, 70 * THOUSAND, 150 * THOUSAND, 2.4 * MILLION, 0.004),
    DeviceType("DIAL", "Dialysis machine", "جهاز غسيل الكلى", "Dialysis",
               (2013, 2014, 2017, 2018, 2019, 2019, 2020, 2021), 2.6, 130, 26,
               120, 300 * THOUSAND, 1.8 * MILLION, 30 * MILLION, 0.024, critical=True),
    DeviceType("STER", "Steam steriliser", "جهاز تعقيم بالبخار", "Sterile services",
               (2012, 2016, 2019, 2020), 2.2, 110, 30,
               None, 200 * THOUSAND, 1.4 * MILLION, 55 * MILLION, 0.015,
               parts=("Door gasket", "Heater", "Vacuum pump")),
    DeviceType("XRAY", "X-ray unit", "جهاز أشعة سينية", "Radiology", (2016, 2019, 2021), 1.3, 400, 60,
               180, 1.2 * MILLION, 4 * MILLION, 160 * MILLION, 0.006, critical=True, locked=True),
    DeviceType("CT", "CT scanner", "جهاز تصوير مقطعي", "Radiology", (2018,), 1.6, 150, 70,
               90, 3.5 * MILLION, 12 * MILLION, 900 * MILLION, 0.009, critical=True, locked=True),
    DeviceType("CENT", "Centrifuge", "جهاز طرد مركزي", "Laboratory",
               (2018, 2019, 2020, 2020, 2021), 2.4, 300, 12),
    DeviceType("CHIL", "Chiller", "مبرّد مركزي", "Plant", (2022,), 2.6, 400, 36,
               None, 9 * MILLION, 2.5 * MILLION, 120 * MILLION, 0.02, repairs_renew=False),
    DeviceType("GEN", "Standby generator", "مولّد احتياطي", "Plant", (2017, 2020), 3.0, 900, 14,
               60, 400 * THOUSAND, 5 * MILLION, 140 * MILLION, 0.001, critical=True),
    DeviceType("ECHO", "Ultrasound scanner", "جهاز تصوير بالأمواج فوق الصوتية", "Radiology",
               (2025,), 2, 4000, 24, None, 150 * THOUSAND, 1.1 * MILLION, 45 * MILLION),
    DeviceType("MICR", "Microscope", "مجهر", "Laboratory", (2024,), 2, 5000, 6),
)
# fmt: on


def register_row(kind: DeviceType, number: int, in_service: datetime) -> Row:
    return {
        "asset_id": f"{kind.prefix}-{number:02d}",
        "name": f"{kind.name} {number}",
        "name_ar": f"{kind.name_ar} {number}",
        "asset_type": kind.name,
        "department": kind.department,
        "criticality": "critical" if kind.critical else "normal",
        "in_service": in_service.date(),
        "purchase_price": kind.price and round(kind.price),
        "pm_interval_days": kind.pm_days,
        "pm_locked": "yes" if kind.locked else "no",
        "pm_cost": kind.pm_cost and round(kind.pm_cost),
        "failure_cost": kind.failure_cost and round(kind.failure_cost),
    }


def jobs_of(
    kind: DeviceType, asset_id: str, in_service: datetime, random: np.random.Generator
) -> Iterator[Row]:
    scale_days = kind.scale_days * random.lognormal(0, 0.1)
    clock, age_days = in_service, 0.0
    while True:
        # The next failure's age, given survival to the present age.
        hazard_used = (age_days / scale_days) ** kind.shape + random.exponential()
        life_days = scale_days * hazard_used ** (1 / kind.shape) - age_days
        pm_days = kind.pm_days * random.uniform(0.95, 1.08) if kind.pm_days else np.inf
        failed = life_days < pm_days
        start = clock + timedelta(days=min(life_days, pm_days))
        if start >= LOG_CLOSES:
            return
        clock = start + timedelta(hours=(kind.repair_hours if failed else 2) * random.lognormal(-0.2, 0.6))
        age_days = 0.0 if kind.repairs_renew else age_days + life_days
        cost = kind.failure_cost if failed else kind.pm_cost
        if start >= LOG_OPENS:
            yield {
                "asset_id": asset_id,
                "kind": "corrective" if failed else "preventive",
                "status": "done",
                "start": f"{start:%Y-%m-%d %H:%M}",
                "end": f"{clock:%Y-%m-%d %H:%M}",
                "component": random.choice(kind.parts) if kind.parts else None,
                "cost": cost and int(round(cost * random.lognormal(-0.02, 0.2), -3)),
            }


def ledger_of(
    kind: DeviceType, asset_id: str, in_service: datetime, random: np.random.Generator
) -> Iterator[Row]:
    """Monthly totals. They hold contracts and consumables too, so they are not the sum of the jobs."""
    if kind.price is None:
        return
    for year in range(max(FIRST_LEDGER_YEAR, in_service.year), LOG_CLOSES.year):
        yearly = kind.price * (0.05 + kind.cost_rise * (year - in_service.year + 1))
        for month in range(1, 13):
            amount = int(round(yearly / 12 * random.lognormal(-0.03, 0.25), -3))
            yield {"asset_id": asset_id, "date": f"{year}-{month:02d}-25", "amount": amount}


def with_everyday_faults(jobs: list[Row]) -> list[Row]:
    """A repair that still waits for parts, a cancelled job, and a row that cannot be used."""
    blank = dict.fromkeys(jobs[0])
    waiting = {"asset_id": "XRAY-01", "kind": "corrective", "status": "open", "start": "2025-12-27 09:40"}
    cancelled = {
        "asset_id": "MON-03",
        "kind": "corrective",
        "status": "cancelled",
        "start": "2025-06-02 11:00",
    }
    backwards = {
        "asset_id": "BED-04",
        "kind": "corrective",
        "status": "done",
        "start": "2025-03-14 10:00",
        "end": "2025-03-04 12:30",
    }
    return [*jobs, *(blank | row for row in (waiting, cancelled, backwards))]


def write(name: str, rows: Iterable[Row]) -> None:
    rows = list(rows)
    with (FOLDER / name).open("w", newline="", encoding="utf-8-sig") as stream:
        writer = csv.DictWriter(stream, list(rows[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)


def main() -> None:
    random = np.random.default_rng(2025)
    assets, jobs, costs = [], [], []
    for kind in TYPES:
        for number, year in enumerate(kind.bought, 1):
            in_service = datetime(year, 1, int(random.integers(2, 20)))
            assets.append(register_row(kind, number, in_service))
            jobs += jobs_of(kind, assets[-1]["asset_id"], in_service, random)
            costs += ledger_of(kind, assets[-1]["asset_id"], in_service, random)
    jobs = sorted(with_everyday_faults(jobs), key=lambda job: job["start"])
    write("simulated-assets.csv", assets)
    write("simulated-jobs.csv", ({"work_order": f"WO-{n:05d}", **job} for n, job in enumerate(jobs, 1)))
    write("simulated-costs.csv", sorted(costs, key=lambda row: row["date"]))


if __name__ == "__main__":
    main()
