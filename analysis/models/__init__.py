"""Mathematics that knows nothing of a site: life laws, repair, PM policies and economics."""
