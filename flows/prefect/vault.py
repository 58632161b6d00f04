"""Prefect's secrets, for work that otherwise has no need of Prefect."""


def secret_on_demand(name: str) -> str | None:
    from .session import prefect_session, read_secret

    with prefect_session():
        return read_secret(name)
