-- Rows are only ever added. Which of them count today follows from `file_rows`.

CREATE TABLE loads (
    load_id INTEGER PRIMARY KEY,
    loaded_at TIMESTAMP NOT NULL,  -- UTC
    release VARCHAR NOT NULL,
    undone_at TIMESTAMP
);

-- One reading of one table of one file.
CREATE TABLE files (
    file_id INTEGER NOT NULL,
    load_id INTEGER NOT NULL,
    turn INTEGER NOT NULL,  -- the load that first brought these bytes: its place among the exports
    file VARCHAR NOT NULL,
    origin VARCHAR NOT NULL,  -- the full path
    base_name VARCHAR NOT NULL,
    modified TIMESTAMP,
    sheet VARCHAR,
    table_name VARCHAR NOT NULL,
    sha256 VARCHAR NOT NULL,
    fingerprint VARCHAR NOT NULL,  -- of what was read from those bytes
    rereads INTEGER[] NOT NULL,  -- earlier readings of the same bytes, which this one corrects
    first_event TIMESTAMP,
    latest_event TIMESTAMP,
    asset_keys VARCHAR[] NOT NULL,
    rows_read BIGINT NOT NULL,
    stored BIGINT NOT NULL,
    already_known BIGINT NOT NULL,
    set_aside BIGINT NOT NULL,
    superseded BIGINT NOT NULL,
    findings VARCHAR NOT NULL  -- JSON
);

-- Every line of every file, and the distinct row that it holds.
CREATE TABLE file_rows (
    file_id INTEGER NOT NULL,
    line BIGINT NOT NULL,
    row_id BIGINT NOT NULL,
    replaced_by INTEGER,  -- a file_id
    replaced_in_turn INTEGER
);

-- What each path held at its last load. Emptying this only makes the next load slower.
CREATE TABLE receipts (
    origin VARCHAR NOT NULL,
    size_bytes BIGINT NOT NULL,
    sha256 VARCHAR NOT NULL,
    recipe VARCHAR NOT NULL,
    counts VARCHAR NOT NULL,  -- JSON
    findings VARCHAR NOT NULL  -- JSON
);

CREATE TABLE rejected_rows (
    file_id INTEGER NOT NULL,
    line BIGINT NOT NULL,
    reason VARCHAR NOT NULL,  -- JSON
    text VARCHAR NOT NULL
);

-- `row_id` is unique across the three tables. `copy` numbers the identical rows of one file.
CREATE TABLE job_rows (
    row_id BIGINT NOT NULL,
    copy INTEGER NOT NULL,
    asset_id VARCHAR NOT NULL,
    asset_key VARCHAR NOT NULL,
    start TIMESTAMP NOT NULL,
    start_has_time BOOLEAN NOT NULL,
    "end" TIMESTAMP,
    end_has_time BOOLEAN NOT NULL,
    downtime_hours DOUBLE,
    kind VARCHAR NOT NULL,
    work_order VARCHAR,
    status VARCHAR,
    cost DOUBLE,
    currency VARCHAR,
    component VARCHAR,
    description VARCHAR,
    meter_hours DOUBLE,
    asset_type VARCHAR
);

CREATE TABLE cost_rows (
    row_id BIGINT NOT NULL,
    copy INTEGER NOT NULL,
    asset_id VARCHAR NOT NULL,
    asset_key VARCHAR NOT NULL,
    date TIMESTAMP,
    year INTEGER NOT NULL,
    amount DOUBLE NOT NULL,
    category VARCHAR,
    work_order VARCHAR,
    currency VARCHAR
);

CREATE TABLE asset_rows (
    row_id BIGINT NOT NULL,
    copy INTEGER NOT NULL,
    asset_id VARCHAR NOT NULL,
    asset_key VARCHAR NOT NULL,
    name VARCHAR,
    name_ar VARCHAR,
    asset_type VARCHAR,
    department VARCHAR,
    criticality VARCHAR,
    in_service TIMESTAMP,
    retired TIMESTAMP,
    observed_from TIMESTAMP,
    observed_to TIMESTAMP,
    hours_per_day DOUBLE,
    calendar VARCHAR,
    purchase_price DOUBLE,
    replacement_price DOUBLE,
    salvage_value DOUBLE,
    pm_interval_days DOUBLE,
    pm_locked BOOLEAN,
    pm_cost DOUBLE,
    failure_cost DOUBLE,
    downtime_cost_per_hour DOUBLE,
    reliability_floor DOUBLE
);

-- Neither undone nor read again under other settings.
-- `recency` orders the exports: by load, and within one load by how far their rows reach.
CREATE VIEW standing_files AS
WITH not_undone AS (
    SELECT files.* FROM files JOIN loads USING (load_id) WHERE undone_at IS NULL
)
SELECT
    *,
    row_number() OVER (
        ORDER BY turn, latest_event NULLS FIRST, modified NULLS FIRST, rows_read, file_id
    ) AS recency
FROM not_undone
WHERE file_id NOT IN (SELECT unnest(rereads) FROM not_undone);

CREATE VIEW standing_rows AS
SELECT file_id, line, row_id
FROM file_rows
WHERE replaced_by IS NULL AND file_id IN (SELECT file_id FROM standing_files);

-- The rows that count today, each with the latest file that holds it.
CREATE VIEW row_sources AS
SELECT row_id, load_id, file_id, file, sheet, line
FROM standing_rows JOIN standing_files USING (file_id)
QUALIFY row_number() OVER (PARTITION BY row_id ORDER BY recency DESC) = 1;

CREATE VIEW jobs AS SELECT * FROM job_rows JOIN row_sources USING (row_id);

CREATE VIEW costs AS SELECT * FROM cost_rows JOIN row_sources USING (row_id);

-- A row a machine. Each column comes from the latest register that fills it in.
CREATE VIEW assets AS
WITH entries AS (
    SELECT
        asset_rows.* EXCLUDE (row_id, copy),
        row_number() OVER (ORDER BY recency, line) AS place
    FROM asset_rows JOIN standing_rows USING (row_id) JOIN standing_files USING (file_id)
)
SELECT asset_key, arg_max(COLUMNS(* EXCLUDE (asset_key, place)), place)
FROM entries
GROUP BY asset_key;

CREATE VIEW superseded_rows AS
SELECT row_id, table_name, load_id, file, sheet, line, replaced_by
FROM file_rows JOIN files USING (file_id)
WHERE row_id NOT IN (SELECT row_id FROM standing_rows);
