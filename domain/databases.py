"""What reading from a site's database and writing to it have in common. SQLAlchemy is imported on demand."""

import re
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from .secrets import safe_cause

if TYPE_CHECKING:
    from sqlalchemy import URL, Engine

# For an address that names no driver: SQLAlchemy's own choice differs between its releases, or is not ours.
_DRIVERS = {"postgresql": "psycopg", "mysql": "pymysql", "mariadb": "pymysql"}
_TAKE_A_TIMEOUT = ("psycopg", "psycopg2", "pymysql", "mysqldb", "mariadbconnector", "mysqlconnector")
# Drivers give these as the same class of error as a server that is down.
_REFUSED_US = re.compile(
    r"password|authenticat|access denied|login failed|logon denied|permission denied|not allowed"
    r"|not permitted|does not exist|pg_hba|unknown database|certificate|not support ssl|invalid (\w+ )?value",
    re.IGNORECASE,
)
_BUSY = re.compile(
    r"database is (locked|busy)|deadlock|lock (wait )?timeout|conflict with recovery|(disk|table .+) is full",
    re.IGNORECASE,
)
# SQLSTATE: a lost connection, a transaction to try again, lack of room, a shutdown, a lock.
_PASSING_STATES = ("08", "40", "53", "57P", "55P03")
_NOT_THE_ENCODING = "22021"


def make_engine(url: "URL", connect_seconds: int, **options: Any) -> "Engine":
    from sqlalchemy import create_engine

    if (ours := _DRIVERS.get(url.drivername)) and find_spec(ours):
        url = url.set(drivername=f"{url.drivername}+{ours}")
    driver, arguments = url.get_driver_name(), dict[str, Any]()
    if driver in _TAKE_A_TIMEOUT and "connect_timeout" not in url.query:
        arguments["connect_timeout"] = connect_seconds
    if driver.startswith("psycopg") and str(url.query.get("client_encoding", "ASCII")).upper().endswith(
        "ASCII"
    ):
        arguments["client_encoding"] = "utf8"  # a database in SQL_ASCII would answer in bytes
    if driver == "pymysql" and url.password:
        arguments["password"] = url.password.encode()  # it would take text for Latin-1
    return create_engine(url, connect_args=arguments, **options)


def may_pass(error: Exception, *, connecting: bool) -> bool:
    """Whether it may succeed later with nobody's help. `connecting` is to a server, not to a file."""
    from sqlalchemy.exc import DBAPIError, ProgrammingError

    cause = safe_cause(error)
    if connecting:
        is_drivers = isinstance(error, DBAPIError) and not isinstance(error, ProgrammingError)
        return is_drivers and not _REFUSED_US.search(cause)
    was_cut_off = getattr(error, "connection_invalidated", False)
    return was_cut_off or _sqlstate(error).startswith(_PASSING_STATES) or _BUSY.search(cause) is not None


def is_in_another_encoding(error: Exception) -> bool:
    return _sqlstate(error) == _NOT_THE_ENCODING


def _sqlstate(error: Exception) -> str:
    original = getattr(error, "orig", None)
    return str(getattr(original, "sqlstate", None) or getattr(original, "pgcode", None) or "")
