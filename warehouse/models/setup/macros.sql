-- Times and durations are whole microseconds and money is decimal, so that no sum depends on row order.

CREATE OR REPLACE TEMP MACRO hour_us() AS 3600000000;
CREATE OR REPLACE TEMP MACRO day_us() AS 86400000000;
CREATE OR REPLACE TEMP MACRO in_hours(duration) AS duration / hour_us();
CREATE OR REPLACE TEMP MACRO in_days(duration) AS duration / day_us();
CREATE OR REPLACE TEMP MACRO moment(us) AS make_timestamp(us::BIGINT);
CREATE OR REPLACE TEMP MACRO iso_day(us) AS strftime(moment(us), '%Y-%m-%d');
CREATE OR REPLACE TEMP MACRO midnight(us) AS us - (us % day_us() + day_us()) % day_us();
CREATE OR REPLACE TEMP MACRO month_floor(us) AS epoch_us(date_trunc('month', moment(us)));
CREATE OR REPLACE TEMP MACRO month_ceiling(us) AS epoch_us(date_trunc('month', moment(us - 1)) + INTERVAL 1 MONTH);
CREATE OR REPLACE TEMP MACRO new_year(year) AS epoch_us(make_date(year, 1, 1));
CREATE OR REPLACE TEMP MACRO overlap(a_from, a_to, b_from, b_to) AS
    greatest(0, least(a_to, b_to) - greatest(a_from, b_from));
CREATE OR REPLACE TEMP MACRO exact(amount) AS try_cast(amount AS DECIMAL(30, 9));

-- Money spent outside the span that was covered still marks its year as a part year, of one month.
CREATE OR REPLACE TEMP MACRO share_of_year(year, covered_from, covered_to) AS coalesce(
    nullif(overlap(new_year(year), new_year(year + 1), covered_from, covered_to), 0)
        / (new_year(year + 1) - new_year(year)),
    1 / 12
);

-- A clock that stands still outside the calendar's shifts.
CREATE OR REPLACE TEMP MACRO on_clock(calendar, us) AS
    CASE WHEN calendar IS NULL THEN us ELSE shift_reading(calendar, us) END;

-- With `hours_per_day`, a stop counts at most that much for each 24 hours that it lasts.
CREATE OR REPLACE TEMP MACRO capped(duration, daily) AS
    duration // day_us() * daily + least(duration % day_us(), daily);

-- The gap that a log's own habits make ordinary: one of its longest, allowing for a few silences.
CREATE OR REPLACE TEMP MACRO usual_gap(longest_gaps, gaps) AS
    coalesce(longest_gaps[least(2 + gaps // 50, len(longest_gaps))], 0);

-- What a row of the timeline is, in the order that holds when several share a moment.
CREATE TEMP TYPE IF NOT EXISTS mark AS ENUM ('new', 'earlier', 'opening', 'stop', 'closing');

-- Could an hour meter have gone from one reading to the other? A day's slack allows for bare dates.
CREATE OR REPLACE TEMP MACRO meter_fits(gain, elapsed) AS gain BETWEEN 0 AND elapsed + day_us();

CREATE OR REPLACE TEMP MACRO cost_source(in_register, of_type, recorded) AS CASE
    WHEN in_register IS NOT NULL THEN 'register'
    WHEN of_type IS NOT NULL THEN 'type'
    WHEN recorded IS NOT NULL THEN 'recorded'
END;
