-- What left the site, and what is still to leave. Times are UTC.

-- A month's results as a run left them, so that a delivery can be repeated alone.
CREATE TABLE parcels (
    parcel_id VARCHAR PRIMARY KEY,  -- the id of that run
    month VARCHAR NOT NULL,
    packed_at TIMESTAMP NOT NULL,
    contents JSON NOT NULL  -- the letters, the month's figures, and whether the records were stale
);

-- Kept for each month's latest parcel, and for every parcel that was mailed.
CREATE TABLE parcel_files (
    parcel_id VARCHAR NOT NULL,
    name VARCHAR NOT NULL,
    content BLOB NOT NULL
);

-- Every attempt. Rows are only ever added.
CREATE TABLE deliveries (
    tried_at TIMESTAMP NOT NULL,
    month VARCHAR NOT NULL,
    kind VARCHAR NOT NULL,  -- report, writeback, or a notice: failed, stale or undelivered
    recipient VARCHAR NOT NULL,  -- a mail address in lower case, or a database's address
    outcome VARCHAR NOT NULL,  -- sent, failed, or refused (the mail server rejects that address)
    parcel_id VARCHAR,
    message_id VARCHAR,
    cause VARCHAR
);

-- The months that are delivered unasked. Catching up goes back no further than the first of them.
CREATE TABLE due_months (
    month VARCHAR PRIMARY KEY,
    settled_at TIMESTAMP  -- when nothing was left to deliver
);
