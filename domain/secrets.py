"""Passwords: where they come from, and how they are kept out of everything that is written down.

The settings hold only a password's name, such as `password_env = "CMMS_PASSWORD"`. Its value is that
environment variable or, under Prefect, the Secret block `cmms-password`.
"""

import os
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TYPE_CHECKING
from urllib.parse import quote, quote_plus, unquote

from .errors import InputError

if TYPE_CHECKING:
    from sqlalchemy import URL

Vault = Callable[[str], str | None]

MASK = "***"
# Anything shorter also occurs inside ordinary words, so it is masked only where it stands alone.
_DISTINCTIVE_LENGTH = 6
_MAX_CAUSE_LENGTH = 400
# For free text only. A user's name may hold an @, and a password anything.
_AFTER_USER = re.compile(r"(://[^:/\s\"']*:)[^\s\"]+(?=@)")
_SECRET_OPTION = re.compile(r"(pass(word|wd|phrase)?|pwd|secret|token)\d?$", re.IGNORECASE)
_KEYWORD = r"(?:password|passwd|pwd)[\"']?[ \t]*(?:=|%3D)[ \t]*"
_AFTER_KEYWORD = re.compile(
    rf"({_KEYWORD})(?:\"[^\"\n]*\"|'[^'\n]*'|\{{[^}}\n]*\}}|[^\s;&\"']+)", re.IGNORECASE
)

_vault: ContextVar[Vault | None] = ContextVar("vault", default=None)
_passwords_used: set[str] = set()


@contextmanager
def using_vault(vault: Vault | None) -> Iterator[None]:
    """Within this, a password that the environment lacks is asked of `vault`, by its `secret_name`."""
    token = _vault.set(vault)
    try:
        yield
    finally:
        _vault.reset(token)


def secret_name(password_env: str) -> str:
    return password_env.lower().replace("_", "-")


def password(password_env: str) -> str:
    value = os.environ.get(password_env)
    if not value and (vault := _vault.get()):
        value = vault(secret_name(password_env))
    if not value:
        raise InputError("secret.not_set", name=password_env, block=secret_name(password_env))
    _passwords_used.update(
        (value, quote(value, safe=""), quote(value, safe=" +"), quote_plus(value), repr(value)[1:-1])
    )
    return value


def refuse_password_in(url: str) -> str:
    """An address that cannot be read is refused too, since nobody can say which part of it is secret."""
    if _holds_password(_parsed(url)) or re.search(f"{_KEYWORD}.", unquote(url), re.IGNORECASE | re.DOTALL):
        raise InputError("secret.in_url")
    return url


def database_url(url: str, password_env: str | None) -> "URL":
    """The address to connect to. It prints with its password masked."""
    address = _parsed(url)
    if _holds_password(address):
        raise InputError("secret.in_bare_url")
    return address.set(password=password(password_env)) if password_env else address


def shown_address(url: str) -> str:
    return redact(unquote(_parsed(url).render_as_string(hide_password=True)))


def _parsed(url: str) -> "URL":
    from sqlalchemy import make_url
    from sqlalchemy.exc import ArgumentError

    try:
        return make_url(url)
    except (ArgumentError, ValueError):
        raise InputError("secret.not_a_url") from None


def _holds_password(address: "URL") -> bool:
    options = [
        (key, value if isinstance(value, str) else " ".join(value)) for key, value in address.query.items()
    ]
    # A stray @ is the end of a login that was not taken for one, such as Oracle's user/password@host.
    beyond_login = (address.host, None if address.get_backend_name() == "sqlite" else address.database)
    return (
        bool(address.password)
        or ":" in (address.username or "")
        or any("@" in (part or "") for part in beyond_login)
        or any(_SECRET_OPTION.search(key) or re.search("[:/].*@", value, re.DOTALL) for key, value in options)
    )


def redact(text: str) -> str:
    """Masks every password that this process has used, and whatever is written like one."""
    for value in sorted(_passwords_used, key=len, reverse=True):
        distinctive = len(value) >= _DISTINCTIVE_LENGTH
        text = re.sub(re.escape(value) if distinctive else rf"(?<!\w){re.escape(value)}(?!\w)", MASK, text)
    return _AFTER_KEYWORD.sub(rf'\1"{MASK}"', _AFTER_USER.sub(rf"\1{MASK}", text))


def safe_cause(error: BaseException) -> str:
    """Another library's error on one line, fit for a message. Raise the message `from None`."""
    # SQLAlchemy wraps the driver's error, and adds the statement and its rows.
    original = getattr(error, "orig", None) or error
    return " ".join(redact(str(original) or type(original).__name__).split())[:_MAX_CAUSE_LENGTH]
