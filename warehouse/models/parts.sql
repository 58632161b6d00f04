-- Each spelling of a part, with the number and the commonest spelling that it shares with the others.

WITH counted AS (
    SELECT part AS spelling, sum(jobs) AS times FROM readings GROUP BY part
)

SELECT
    spelling,
    dense_rank() OVER (ORDER BY key)::INTEGER AS part,  -- from 1; part 0 is the whole machine
    first(spelling) OVER (PARTITION BY key ORDER BY times DESC, spelling) AS component
FROM counted
JOIN part_spellings USING (spelling)
