-- For machines that run by their meter: the cleaned reading at each mark, and its gain since the last.

SELECT
    timeline.machine,
    timeline.step,
    mark,
    metered + round((timeline.wall_ran - spans.wall_ran) * pace)::BIGINT AS reading,
    round((start - previous_end) * pace)::BIGINT AS gain,
    mean_pace
FROM (FROM timeline WHERE machine IN (SELECT machine FROM meter_spans WHERE mean_pace IS NOT NULL)) AS timeline
ASOF JOIN meter_spans AS spans ON timeline.machine = spans.machine AND timeline.step > spans.step
