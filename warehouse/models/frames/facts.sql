SELECT
    moment(coalesce(first_job, (SELECT min(coalesce(booked, new_year(year))) FROM ledger))) AS first_record,
    moment(latest_job) AS latest_record,
    moment(stale_since) AS stale_since,
    durations
FROM log_facts, staleness
