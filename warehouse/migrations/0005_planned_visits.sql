-- The PM plans of the latest reports, whose dates the next plan keeps where it can.
CREATE TABLE planned_visits (
    month VARCHAR NOT NULL,  -- of the report that it came with
    date DATE NOT NULL,
    asset_id VARCHAR NOT NULL,
    task_name VARCHAR
);
