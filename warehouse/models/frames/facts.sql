SELECT
    moment(coalesce(first_job, (SELECT min(coalesce(booked, new_year(year))) FROM ledger))) AS first_record,
    moment(latest_job) AS latest_record
FROM log_facts
