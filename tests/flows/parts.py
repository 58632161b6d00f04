"""Real servers on loopback, real processes, and tiny simulated sites to run against them."""

import csv
import email
import email.policy
import os
import socket
import ssl
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from pathlib import Path

import duckdb
import httpx
import psutil
import trustme
from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult

from siyana.domain.month import Month

HOST = "127.0.0.1"
PATIENCE_SECONDS = 300
SMTP_PASSWORD = "smtp-Pa55 word"
DATABASE_PASSWORD = "db:Pa55@word/1"
DIRECTOR, ENGINEER = "director@example.org", "engineer@example.org"

THIS_MONTH = Month.of(datetime.now(UTC))
LAST_MONTH = THIS_MONTH.shifted(-1)


def wait_until(condition, what):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (result := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.1)
    return result


def free_port():
    with socket.socket() as probe:
        probe.bind((HOST, 0))
        return probe.getsockname()[1]


def job_rows(until, *, repair_hours=3):
    """Three pumps that fail in turn, one every second day, from 200 days before last month."""
    first = LAST_MONTH.start - timedelta(days=200, hours=-8)
    starts = (first + timedelta(days=2 * number) for number in range(200))
    return [
        (f"WO-{number}", f"P-{number % 3}", f"{start:%Y-%m-%d %H:%M}", repair_hours)
        for number, start in enumerate(starts)
        if start < until
    ]


def write_jobs(folder, until=LAST_MONTH.end, **options):
    with (folder / "jobs.csv").open("w", newline="", encoding="utf-8") as stream:
        header = ("work_order", "asset_id", "start", "downtime_hours")
        csv.writer(stream).writerows([header, *job_rows(until, **options)])


def failures_in(month):
    return sum(row[2].startswith(str(month)) for row in job_rows(month.end))


def make_site(folder, more="", *, name="North", schedule="hour = 0", site="", **jobs):
    folder.mkdir(parents=True, exist_ok=True)
    write_jobs(folder, **jobs)
    write_settings(folder, more, name=name, schedule=schedule, site=site)
    return folder


def write_settings(folder, more="", *, name="North", schedule="hour = 0", site=""):
    lines = ("[site]", f'name = "{name}"', 'timezone = "UTC"', site, "[schedule]", "retry_seconds = 0.1")
    text = "\n".join((*lines, schedule, more))
    draft = folder / ".draft"  # a served site may be reading the settings
    draft.write_text(text, encoding="utf-8")
    draft.replace(folder / "siyana.toml")


def query(site, sql):
    with duckdb.connect(str(site / "warehouse.duckdb"), read_only=True) as connection:
        return connection.execute(sql).fetchall()


def files_holding(secret, *folders):
    files = (file for folder in folders for file in folder.rglob("*") if file.is_file())
    return [file for file in files if secret.encode() in file.read_bytes()]


class MailBox:
    """An SMTP server that insists on TLS and a login, unless `security` is "none"."""

    def __init__(self, folder, security="starttls", certified_name=HOST, password=SMTP_PASSWORD, logins=None):
        self.security, self.password, self.port = security, password, free_port()
        self.messages, self.refusals, self.after_accepting = [], {}, None
        authority = trustme.CA()
        self.ca_file = folder / f"ca-{self.port}.pem"
        authority.cert_pem.write_to_path(self.ca_file)
        self._tls = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
        authority.issue_cert(certified_name).configure_cert(self._tls)
        self._controller, self._logins = None, logins

    def start(self):
        options = {
            "starttls": {"tls_context": self._tls, "require_starttls": True, "auth_required": True},
            "tls": {"ssl_context": self._tls, "auth_require_tls": False},
            "none": {},
        }[self.security]
        self._controller = Controller(
            self,
            HOST,
            self.port,
            server_hostname="mail.test",
            authenticator=self._log_in,
            ready_timeout=60,
            **options,
        )
        self._controller.start()
        return self

    def stop(self):
        if self._controller:
            self._controller.stop()
            self._controller = None

    def settings(self, *, attach="csv", trusted=True, security=None, more=""):
        security = security or self.security
        return f"""
[email]
host = "{HOST}"
port = {self.port}
security = "{security}"
sender = "siyana@example.org"
attach = ["{attach}"]
{'password_env = "SMTP_PASSWORD"' if security != "none" else ""}
{f"ca_file = '{self.ca_file}'" if trusted else ""}
to = [{{ address = "{DIRECTOR}", language = "ar" }}, "{ENGINEER}", {more}]
"""

    def to(self, address):
        return [message for message in self.messages if message["To"] == address]

    def subjects(self, address=ENGINEER):
        return [message["Subject"].strip() for message in self.to(address)]

    def reports(self, address=ENGINEER):
        return [message for message in self.to(address) if list(message.iter_attachments())]

    def _log_in(self, server, session, envelope, mechanism, login):
        return AuthResult(success=login.password == self.password.encode(), handled=False)

    async def handle_EHLO(self, server, session, envelope, hostname, replies):
        session.host_name = hostname
        return [f"250-AUTH {self._logins}" if self._logins and "AUTH" in line else line for line in replies]

    async def handle_RCPT(self, server, session, envelope, address, options):
        if address not in self.refusals:
            envelope.rcpt_tos.append(address)
        return self.refusals.get(address, "250 OK")

    async def handle_DATA(self, server, session, envelope):
        message = email.message_from_bytes(envelope.content, policy=email.policy.default)
        assert envelope.rcpt_tos == [message["To"]]
        self.messages.append(message)
        if self.after_accepting:
            self.after_accepting(message)
        return "250 OK"


def text_of(message):
    return message.get_body(["plain"]).get_content()


class Process:
    """A command whose output goes to a file, and whose descendants are known even after it has died."""

    def __init__(self, command, folder, environment):
        self._log = tempfile.NamedTemporaryFile(suffix=".log")  # noqa: SIM115
        self.popen = psutil.Popen(
            [sys.executable, *map(str, command)],
            cwd=folder,
            # Without bytecode, each process would compile the whole package again.
            env={**os.environ, "PYTHONDONTWRITEBYTECODE": "", **environment},
            stdin=subprocess.DEVNULL,
            stdout=self._log,
            stderr=subprocess.STDOUT,
        )
        self._family = set()

    @property
    def output(self):
        return Path(self._log.name).read_text(encoding="utf-8", errors="replace")

    def descendants(self):
        with suppress(psutil.NoSuchProcess):
            self._family.update(self.popen.children(recursive=True))
        return [process for process in self._family if is_alive(process)]

    def wait_for(self, text, count=1):
        def has_said_it():
            ended, said = self.popen.poll() is not None, self.output.count(text) >= count
            assert said or not ended, self.output
            self.descendants()
            return said

        wait_until(has_said_it, repr(text))

    def finish(self):
        def has_ended():
            self.descendants()
            return self.popen.poll() is not None

        wait_until(has_ended, "the command to end")
        return self.popen.returncode

    def end(self):
        for process in (self.popen, *self.descendants()):
            with suppress(psutil.NoSuchProcess):
                process.kill()
        self.popen.wait()
        self._log.close()


def is_alive(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


class PrefectApi:
    def __init__(self, url):
        self.url = url

    def answers(self):
        try:
            return httpx.get(f"{self.url}/health", trust_env=False).is_success
        except httpx.TransportError:
            return False

    def post(self, path, body=None):
        def answered():
            answer = httpx.post(f"{self.url}/{path}", json=body or {}, trust_env=False, timeout=60)
            return answer.status_code != 503 and answer  # its SQLite database is busy

        answer = wait_until(answered, path).raise_for_status()
        return answer.json() if answer.content else None

    def find(self, things, **filters):
        return self.post(f"{things}/filter", filters)
