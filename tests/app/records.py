"""A small simulated log of four pumps whose costs rise year by year."""

from datetime import datetime, timedelta

import numpy as np


def pump_log(kinds=("corrective", "preventive")):
    random = np.random.default_rng(5)
    lines = ["asset_id,asset_type,start,end,kind,cost,description"]
    for pump in ("P-1", "P-2", "P-3", "P/4 <b>"):
        now = datetime(2018, 1, 2, 8)
        while (now := now + timedelta(days=(days := min(110 * random.weibull(3), 150)))) < datetime(
            2025, 12, 30
        ):
            failed = days < 150
            cost = round((300 if failed else 60) * (1 + 0.5 * (now.year - 2018)))
            times = ",".join(
                f"{each:%Y-%m-%d %H:%M}" for each in (now, now + timedelta(hours=5 if failed else 1))
            )
            text = "seal leaking" if failed else "routine service"
            lines.append(f"{pump},pump,{times},{kinds[not failed]},{cost},{text}")
    return "\n".join(lines).encode()
