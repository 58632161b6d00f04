-- The register as it stands today.

SELECT * FROM assets
