"""Private database servers on loopback."""

import os
import shutil
import signal
import subprocess
import tempfile
from contextlib import suppress
from pathlib import Path

import psutil

from tests.flows.parts import DATABASE_PASSWORD, HOST, free_port, is_alive, wait_until


class Postgres:
    """A private cluster that asks for a password."""

    @staticmethod
    def programs():
        found = shutil.which("pg_ctl") or max(Path("/usr/lib/postgresql").glob("*/bin/pg_ctl"), default=None)
        return found and Path(found).resolve().parent

    def __init__(self):
        # PostgreSQL refuses to run as root, and its own user cannot enter pytest's folders.
        self._user = "postgres" if os.geteuid() == 0 else None
        self.folder, self.port = Path(tempfile.mkdtemp(prefix="siyana-postgres-")), free_port()
        (self.folder / "password").write_text(DATABASE_PASSWORD)
        if self._user:
            shutil.chown(self.folder, self._user)
            shutil.chown(self.folder / "password", self._user)
        options = [
            "-U",
            "siyana",
            "--pwfile=password",
            "-A",
            "scram-sha-256",
            "-E",
            "UTF8",
            "--locale=C",
            "-N",
        ]
        assert self._start("initdb", "-D", "data", *options).wait() == 0
        self.url = f"postgresql://siyana@{HOST}:{self.port}/postgres"
        self._server = None

    def start(self):
        import psycopg

        def answers():
            with suppress(psycopg.OperationalError):
                return self.sql("SELECT 1")

        self._server = self._start("postgres", "-D", "data", "-h", HOST, "-p", str(self.port), "-k", "", "-F")
        wait_until(answers, "PostgreSQL")
        return self

    def kill(self):
        """As a power cut would: every process at once, with no goodbye."""
        self._server.suspend()
        family = [*self._server.children(), self._server]
        for process in family:
            with suppress(psutil.NoSuchProcess):
                process.kill()
        self._server.wait()
        wait_until(lambda: not any(map(is_alive, family)), "PostgreSQL to die")

    def remove(self):
        if self._server.poll() is None:
            self._server.send_signal(signal.SIGINT)
            self._server.wait()
        shutil.rmtree(self.folder)

    def connect(self):
        import psycopg

        return psycopg.connect(self.url, password=DATABASE_PASSWORD, autocommit=True)

    def sql(self, statement, rows=None):
        with self.connect() as connection, connection.cursor() as cursor:
            cursor.executemany(statement, rows) if rows else cursor.execute(statement)
            return cursor.fetchall() if cursor.description else None

    def _start(self, program, *arguments):
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        return psutil.Popen(
            [self.programs() / program, *arguments], cwd=self.folder, user=self._user, **quiet
        )


class MariaDb:
    """With the server's built-in defaults, in which text is Latin-1 and letter case is ignored."""

    @staticmethod
    def program():
        return shutil.which("mariadbd", path=os.pathsep.join((os.environ["PATH"], "/usr/sbin")))

    def __init__(self, folder):
        import pymysql

        self.port = free_port()
        self.url = f"mysql://siyana@{HOST}:{self.port}/site"
        options = ["--no-defaults", f"--datadir={folder}/data", "--innodb-log-file-size=4M"]
        options += ["--user=root"] * (os.geteuid() == 0)
        subprocess.run(["mariadb-install-db", *options, "--skip-test-db"], check=True, capture_output=True)
        (folder / "start.sql").write_text(
            f"CREATE DATABASE site;\nGRANT ALL ON *.* TO siyana@'{HOST}' IDENTIFIED BY '{DATABASE_PASSWORD}'"
            " WITH GRANT OPTION;\n"
        )
        options += [f"--bind-address={HOST}", f"--port={self.port}", "--socket=socket", "--skip-name-resolve"]
        command = [self.program(), *options, f"--init-file={folder}/start.sql"]
        self._server = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)

        def answers():
            assert self._server.poll() is None
            with suppress(pymysql.OperationalError):
                return self.sql("SELECT 1")

        wait_until(answers, "MariaDB")

    def remove(self):
        self._server.kill()
        self._server.wait()

    def sql(self, statement, rows=None):
        import pymysql

        login = {"host": HOST, "port": self.port, "user": "siyana", "password": DATABASE_PASSWORD}
        with pymysql.connect(**login, database="site", autocommit=True) as connection:
            cursor = connection.cursor()
            cursor.executemany(statement, rows) if rows else cursor.execute(statement)
            return list(cursor.fetchall())
