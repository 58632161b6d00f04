"""Stops, clocks and lives by brute force: one machine, walked half an hour at a time."""

from datetime import timedelta

TICK = timedelta(minutes=30)


def ticks(first, last):
    return [first + step * TICK for step in range((last - first) // TICK)]


def is_working(moment, calendar):
    """`calendar` is weekday numbers, (opening hour, hours) pairs and holidays."""
    if calendar is None:
        return True
    weekdays, shifts, holidays = calendar
    today = moment.replace(hour=0, minute=0)
    return any(
        day + timedelta(hours=opens) <= moment < day + timedelta(hours=opens + length)
        for day in (today, today - timedelta(1))
        for opens, length in shifts
        if day.weekday() in weekdays and day.date() not in holidays
    )


def carries_on(last, job, calendar):
    """The same kind of work goes on in the next shift."""
    spans = ((last["start"], last["end"]), (job["start"], job["end"]), (last["end"], job["start"]))
    worked = [
        end and start and any(is_working(tick, calendar) for tick in ticks(start, end))
        for start, end in spans
    ]
    return last["kind"] == job["kind"] and worked == [True, True, False]


def merge(jobs, calendar):
    stops = []
    for job in sorted(jobs, key=lambda job: (job["start"], job["end"] or job["start"])):
        end = job["end"] or job["start"]
        if stops and (job["start"] <= stops[-1]["end"] or carries_on(stops[-1]["jobs"][-1], job, calendar)):
            stops[-1]["jobs"].append(job)
            stops[-1]["end"] = max(stops[-1]["end"], end)
        else:
            stops.append({"start": job["start"], "end": end, "jobs": [job]})
    return stops


class Machine:
    def __init__(self, jobs, opens, closes, calendar):
        self.opens, self.closes, self.calendar = opens, closes, calendar
        watched = [
            job for job in jobs if job["start"] < closes or job["start"] == (job["end"] or closes) == closes
        ]
        self.stops = merge(watched, calendar)
        self.stopped = {tick for stop in self.stops for tick in ticks(stop["start"], stop["end"])}

    def hours(self, moments):
        return sum(is_working(moment, self.calendar) for moment in moments) / 2

    def running_hours(self, first, last):
        return self.hours(set(ticks(first, last)) - self.stopped)

    def downtime_hours(self, first, last):
        return self.hours(set(ticks(first, last)) & self.stopped)

    def repair_hours(self):
        """For each failure in the window; None where its length is unknown."""
        lengths = []
        for stop in self.stops:
            repairs = [job for job in stop["jobs"] if job["kind"] == "corrective"]
            timed = [job for job in repairs if job["end"]]
            if repairs and stop["start"] >= self.opens:
                busy = {tick for job in timed for tick in ticks(job["start"], job["end"])}
                lengths.append(self.hours(busy) if timed else None)
        return lengths

    def lives(self, component=None):
        """Entry age, age, whether the age is known, and whether it failed."""
        renewals = []
        for stop in self.stops:
            kinds = {job["kind"] for job in stop["jobs"] if component in (None, job["component"])}
            if kinds - {"other"}:
                renewals.append((stop["start"], "corrective" in kinds))
        lives, born = [], None
        for moment, failed in [*renewals, (self.closes, False)]:
            if moment >= self.opens:
                entry = self.running_hours(born, self.opens) if born else 0
                age = self.running_hours(born or self.opens, moment)
                if failed or age > entry:
                    lives.append((entry, age, born is not None, failed))
            born = moment
        return lives
