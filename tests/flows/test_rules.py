"""The schedule, passwords and settings of unattended runs, with no server."""

import os
from datetime import datetime
from functools import partial

import pytest
from dateutil.rrule import MONTHLY, rrule
from hypothesis import given
from hypothesis import strategies as st

from siyana.domain import secrets
from siyana.domain.errors import InputError, PassingError, SiyanaError
from siyana.domain.month import Month
from siyana.domain.settings import load_settings
from siyana.domain.settings.operations import Schedule
from siyana.flows.delivery.schedule import months_due, next_run
from siyana.flows.routes import wants_prefect
from siyana.flows.runtime.child import Child

EMAIL = '[email]\nhost = "mail.test"\nsender = "a@example.org"\n'


@given(
    st.datetimes(datetime(2020, 1, 1), datetime(2040, 1, 1)),
    st.integers(1, 31),
    st.integers(0, 23),
    st.integers(0, 59),
)
def test_the_next_run_agrees_with_dateutil(now, day, hour, minute):
    start = datetime(now.year, 1, 1, hour, minute)
    rule = rrule(MONTHLY, start, bymonthday=range(min(day, 28), day + 1), bysetpos=-1)

    assert next_run(now, Schedule(day=day, hour=hour, minute=minute)) == rule.after(now)


@pytest.mark.parametrize(
    ("first", "now", "expected"),
    [
        ("2025-02", datetime(2025, 3, 5, 5, 59), []),
        ("2025-02", datetime(2025, 3, 5, 6), ["2025-02"]),
        ("2024-12", datetime(2025, 3, 4), ["2024-12", "2025-01"]),
        ("2019-01", datetime(2025, 3, 20), ["2024-12", "2025-01", "2025-02"]),
    ],
)
def test_months_fall_due_in_order_and_within_the_limit(first, now, expected):
    assert list(map(str, months_due(Month.parse(first), now, Schedule(day=5, catch_up_months=3)))) == expected


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ('[writeback]\nurl = "postgresql://u:hunter2@h/d"', "password_env"),
        ('[writeback]\nurl = "postgresql://u@h/d?password=hunter2"', "password_env"),
        ('[writeback]\nurl = "mssql+pyodbc:///?odbc_connect=UID%3Du%3BPWD%3Dhunter2"', "password_env"),
        ('[[source]]\nurl = "postgresql://u:hunter2@h/d"\nquery = "SELECT 1"', "password_env"),
        (EMAIL + 'to = "b@example.org"\npassword = "hunter2"', "password_env"),
        (EMAIL + 'to = "b@example.org"\npassword_env = "hunter2"', "never in this file"),
        (EMAIL + 'to = "b@example.org"\npassword_env = "P"\nsecurity = "none"', "unencrypted"),
        (EMAIL + 'to = "b@example.org"\nuser = "me"', "password_env is missing"),
        (EMAIL + 'to = "b@example.org\\nBcc: c@example.org"', "not one mail address"),
        (EMAIL + 'to = ["b@example.org", "B@example.org"]', "twice"),
        (EMAIL + 'to = [{ address = "b@example.org", lang = "ar" }]', "Did you mean language"),
        ('[writeback]\nurl = "sqlite:///a.db"\nmachines_table = "a; DROP TABLE b"', "Latin letters"),
    ],
)
def test_unsafe_settings_are_refused_with_the_remedy(tmp_path, text, says):
    (tmp_path / "siyana.toml").write_text(text)

    with pytest.raises(InputError) as refusal:
        load_settings(tmp_path / "siyana.toml")

    assert says in str(refusal.value)
    assert "hunter2" not in str(refusal.value)


@given(st.text(st.characters(codec="utf-8", exclude_characters="*"), min_size=3))
def test_a_password_reaches_the_driver_and_no_message(tail):
    value = f"Pa55{tail}"
    with secrets.using_vault({"some-password": value}.get):
        url = secrets.database_url("postgresql://user@host:5432/records", "SOME_PASSWORD")

    assert url.password == value
    assert secrets.redact(f"refused {value}.") == "refused ***."
    assert "Pa55" not in secrets.redact(f"{value!r} {url.render_as_string(hide_password=False)}")


def test_text_without_a_password_is_left_alone():
    text = '{"url":"postgresql://user@host:5432/records","password_env":"NAME","sender":"a@example.org"}'

    assert secrets.redact(text) == text


def test_a_missing_password_names_both_places_to_put_it():
    with pytest.raises(InputError, match=r"CMMS_PASSWORD.*cmms-password"):
        secrets.password("CMMS_PASSWORD")


@pytest.mark.parametrize(
    ("file", "text", "expected"),
    [
        ("profiles.toml", 'active = "a"\n[profiles.a]\nPREFECT_API_URL = "http://127.0.0.1:1/api"', True),
        ("profiles.toml", 'active = "b"\n[profiles.a]\nPREFECT_API_URL = "http://127.0.0.1:1/api"', False),
        ("profiles.toml", "not TOML", False),
        ("prefect.toml", '[api]\nurl = "http://127.0.0.1:1/api"', True),
        (".env", 'PREFECT_API_URL="http://127.0.0.1:1/api"', True),
        (".env", "# PREFECT_API_URL=http://127.0.0.1:1/api", False),
    ],
)
def test_a_configured_server_is_found_where_prefect_looks(tmp_path, monkeypatch, file, text, expected):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PREFECT_HOME", str(tmp_path))
    (tmp_path / file).write_text(text)

    assert wants_prefect() == expected


def test_a_child_answers_or_says_how_it_ended():
    with Child(partial(os.getenv, "WORD"), {"WORD": "صيانة"}) as child:
        assert child.result() == "صيانة"
    with Child(partial(os._exit, 9)) as child, pytest.raises(PassingError, match="status 9"):
        child.result()
    with (
        Child(partial(int, "postgresql://u:hunter2@h")) as child,
        pytest.raises(SiyanaError, match=r"u:\*\*\*@h"),
    ):
        child.result()
