"""The steps of a monthly run, and the Prefect flows over them."""
