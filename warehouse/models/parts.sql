-- Each spelling of a component, with the number and the commonest spelling that it shares with the others.

WITH counted AS (
    SELECT component AS spelling, count(*) AS times FROM counted_jobs GROUP BY component
)

SELECT
    spelling,
    dense_rank() OVER (ORDER BY key)::INTEGER AS part,  -- from 1; part 0 is the whole machine
    first(spelling) OVER (PARTITION BY key ORDER BY times DESC, spelling) AS component
FROM counted
JOIN spellings USING (spelling)
