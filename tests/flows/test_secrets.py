"""A secret planted in generated addresses must turn up in no output, file or mail."""

import socket
from urllib.parse import quote

import pytest
import tomlkit
from hypothesis import HealthCheck, example, given, settings
from hypothesis import strategies as st
from sqlalchemy import URL

from siyana.domain.errors import InputError
from siyana.domain.secrets import database_url, redact, refuse_password_in, shown_address
from siyana.domain.settings import load_settings
from tests.flows.parts import ENGINEER, HOST, files_holding, make_site, text_of, write_settings

PLANTED = "Zq7xW"
AROUND = st.text("12a:/@?#%&=; '\"\\\nس", max_size=4)
SECRETS = st.builds(f"{{}}{PLANTED}{{}}".format, AROUND, AROUND)
USERS = st.sampled_from(["siyana", "siyana@srv", "CORP\\siyana", "corp/siyana", "مهندس", ""])
DRIVERS = st.sampled_from(["postgresql", "postgresql+psycopg", "mysql", "mariadb+pymysql"])
FORMS = (
    "{driver}://{user}:{secret}@{host}/db",
    "{driver}://{user}:{quoted}@{host}",
    "{driver}://{user}%3A{quoted}@{host}/db",
    "{driver}://{user}/{quoted}@{host}/db",
    "{driver}:/{user}:{secret}@{host}/db",
    "{user}:{secret}@{host}/db",
    "{driver}://{user}@{host}/db?password={quoted}",
    "{driver}://{user}@{host}/db?sslmode=require&sslpassword={secret}",
    "{driver}://{host}/db?access_token={quoted}",
    "{driver}://{host}/?odbc_connect=UID%3Du%3BPWD%3D{quoted}",
    "host={host} password={secret}",
)
WITH_FIXTURES = [HealthCheck.function_scoped_fixture]


@pytest.fixture
def closed_port():
    with socket.socket() as ours:
        ours.bind((HOST, 0))  # held but not listening, so it refuses
        yield ours.getsockname()[1]


@settings(max_examples=150, suppress_health_check=WITH_FIXTURES)
@given(form=st.sampled_from(FORMS), driver=DRIVERS, user=USERS, secret=SECRETS, is_source=st.booleans())
@example(form=FORMS[0], driver="postgresql", user="siyana@srv", secret=PLANTED, is_source=False)
@example(form=FORMS[0], driver="postgresql", user="siyana", secret=f"123/{PLANTED}", is_source=True)
def test_an_address_with_a_secret_is_refused_unseen(
    siyana, tmp_path, closed_port, form, driver, user, secret, is_source
):
    parts = {"driver": driver, "user": user, "secret": secret, "quoted": quote(secret, safe="")}
    table = {"url": form.format(host=f"{HOST}:{closed_port}", **parts)}
    document = {"source": [{**table, "query": "SELECT 1"}]} if is_source else {"writeback": table}
    (tmp_path / "siyana.toml").write_text(tomlkit.dumps(document), encoding="utf-8")

    with pytest.raises(InputError, match="password_env"):
        load_settings(tmp_path / "siyana.toml")

    refused = siyana("run", tmp_path, "--no-pdf")
    assert refused.code == 2
    assert PLANTED not in refused.out + refused.err
    assert [file.name for file in tmp_path.iterdir()] == ["siyana.toml"]


@settings(max_examples=4, suppress_health_check=WITH_FIXTURES)
@given(driver=DRIVERS, user=USERS.filter(bool), secret=SECRETS)
def test_a_named_secret_is_in_nothing_that_a_failed_run_leaves(
    siyana, tmp_path_factory, mailbox, monkeypatch, closed_port, driver, user, secret
):
    monkeypatch.setenv("DATABASE_PASSWORD", secret)
    url = URL.create(driver, user, None, HOST, closed_port, "db")
    source = f'[[source]]\nurl = "{url}"\npassword_env = "DATABASE_PASSWORD"\nquery = "SELECT 1"'
    site = make_site(tmp_path_factory.mktemp("site"), site='warehouse = "warehouse.duckdb"')
    write_settings(site, source + mailbox.settings(), site='warehouse = "warehouse.duckdb"')
    mailbox.messages.clear()

    failed, status = siyana("run", site, "--no-pdf", "--month", "last"), siyana("status", site)

    assert (failed.code, "FAILED" in status.out) == (2, True)
    assert PLANTED not in failed.out + failed.err + status.out + text_of(mailbox.to(ENGINEER)[0])
    assert not files_holding(PLANTED, site)


@pytest.mark.parametrize(
    "url",
    [
        "postgresql://siyana@srv@host:5432/db?sslmode=require&passfile=/home/siyana/.pgpass",
        "postgresql://host/db?user=siyana@srv",
        "postgresql://siyana@[::1]:5432/db",
        "oracle+oracledb://siyana@host:1521?service_name=cmms",
        "sqlite:///C:/Users/a@b/سجل.db",
    ],
)
def test_an_address_without_a_secret_is_taken_and_shown(url):
    assert refuse_password_in(url) == url
    assert database_url(shown_address(url), None) == database_url(url, None)


@pytest.mark.parametrize("login", [f"siyana@srv:{PLANTED}", f"siyana:123/{PLANTED}", f"u:a@{PLANTED}"])
def test_an_address_in_another_librarys_message_is_masked(login):
    assert PLANTED not in redact(f"cannot reach postgresql://{login}@host/db")


def test_a_login_in_the_mail_servers_name_is_refused_unseen(tmp_path):
    write_settings(tmp_path, f'[email]\nhost = "me:{PLANTED}@{HOST}"\nsender = "a@b.org"\nto = "c@b.org"')
    with pytest.raises(InputError, match="name alone") as refusal:
        load_settings(tmp_path / "siyana.toml")
    assert PLANTED not in str(refusal.value)
