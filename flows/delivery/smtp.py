"""Letters sent through the site's mail server."""

import base64
import hashlib
import html
import re
import smtplib
import ssl
from collections.abc import Mapping
from contextlib import suppress
from email.headerregistry import Address
from email.message import EmailMessage
from email.policy import SMTP
from email.utils import formatdate
from pathlib import PurePath
from typing import Self

from ...domain.errors import InputError, PassingError, SiyanaError
from ...domain.i18n.language import Language
from ...domain.secrets import password, safe_cause
from ...domain.settings import Settings
from ...domain.settings.operations import Email
from ...domain.text import DIRECTION_MARKS
from ...warehouse.deliveries import Letter
from ..run.site import site_digest

_TIMEOUT_SECONDS = 120
_LOGIN_METHODS = ("CRAM-MD5", "PLAIN", "LOGIN")
# The status codes are those of RFC 3463 and RFC 7505. Many servers give only words.
_NO_SUCH_ADDRESS = re.compile(
    r"\b5\.(1\.(1|2|3|6|10)|2\.1)\b|no such (user|mailbox|recipient|address)|(user|recipient) unknown"
    r"|(unknown|invalid) (user|mailbox|recipient)|mailbox (unavailable|not found|disabled)|does not exist"
    r"|(user|recipient) ?not ?found|unroute?able address"
)
_ABOUT_US = re.compile(r"\b5\.7\.\d|\b5\.1\.[78]\b|sender|relay(?! recipient table)|authenticat")
_MAILBOX_FULL = re.compile(r"^552|\b5\.2\.2\b|mailbox (is )?full|over quota")
# Not from `mimetypes`, whose answers on Windows depend on the programs installed.
_MEDIA_TYPES = {
    ".pdf": ("application", "pdf"),
    ".xlsx": ("application", "vnd.openxmlformats-officedocument.spreadsheetml.sheet"),
    ".csv": ("text", "csv"),
    ".html": ("text", "html"),
    ".ics": ("text", "calendar"),
}


class AddressRefusedError(InputError):
    """The server will never take mail for this recipient."""


class MailServer:
    """Connects when first needed. A failure to connect is not tried again for each recipient."""

    def __init__(self, settings: Settings, email: Email) -> None:
        self._settings = settings
        self._email = email
        self._name = f"{email.host}:{email.smtp_port}"
        self._domain = email.sender.partition("@")[2]
        self._smtp: smtplib.SMTP | None = None
        self._cannot_connect: SiyanaError | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._hang_up()

    def message_id(self, *identity: object) -> str:
        """The same at every attempt, so that a mail system can drop a second copy."""
        digest = hashlib.sha256(" ".join(map(str, (site_digest(self._settings), *identity))).encode())
        return f"<siyana.{digest.hexdigest()[:24]}@{self._domain}>"

    def send(
        self, letter: Letter, files: Mapping[str, bytes], to: str, language: Language, message_id: str
    ) -> None:
        message = _compose(letter, files, language)
        message["From"] = Address(_header_text(language.text("mail.sender")), addr_spec=self._email.sender)
        message["To"] = to
        message["Message-ID"] = message_id
        smtp = self._connection()
        try:
            smtp.send_message(message, self._email.sender, [to])
        except smtplib.SMTPRecipientsRefused as error:
            code, reply = error.recipients[to]
            self._hang_up()
            raise self._refusal(code, _reply(code, reply), to) from None
        except OSError as error:
            self._hang_up()
            raise self._fault(error) from None

    def _connection(self) -> smtplib.SMTP:
        if self._smtp is None and self._cannot_connect is None:
            try:
                self._connect()
            except (OSError, UnicodeError, SiyanaError) as error:
                self._hang_up()
                self._cannot_connect = error if isinstance(error, SiyanaError) else self._fault(error)
        if self._cannot_connect is not None:
            raise self._cannot_connect
        assert self._smtp is not None
        return self._smtp

    def _connect(self) -> None:
        email = self._email
        secret = password(email.password_env) if email.password_env else None
        place = (email.host, email.smtp_port, self._domain)
        if email.security == "tls":
            self._smtp = smtplib.SMTP_SSL(*place, timeout=_TIMEOUT_SECONDS, context=self._tls())
        else:
            self._smtp = smtplib.SMTP(*place, timeout=_TIMEOUT_SECONDS)
        if email.security == "starttls":
            self._smtp.starttls(context=self._tls())
        if secret is not None:
            self._log_in(self._smtp, email.user or email.sender, secret)

    def _log_in(self, smtp: smtplib.SMTP, user: str, secret: str) -> None:
        smtp.ehlo_or_helo_if_needed()
        offered, is_ascii = smtp.esmtp_features.get("auth", "").upper().split(), (user + secret).isascii()
        if offered and set(offered).isdisjoint(_LOGIN_METHODS if is_ascii else ["PLAIN"]):
            raise InputError("mail.no_login_method", server=self._name, methods=offered)
        if is_ascii:
            smtp.login(user, secret)
            return
        # smtplib encodes as ASCII, though the PLAIN mechanism is defined on UTF-8.
        code, reply = smtp.docmd("AUTH PLAIN", base64.b64encode(f"\0{user}\0{secret}".encode()).decode())
        if code != 235:
            raise smtplib.SMTPAuthenticationError(code, reply)

    def _tls(self) -> ssl.SSLContext:
        ca_file = self._email.ca_file and self._settings.path(self._email.ca_file)
        try:
            return ssl.create_default_context(cafile=ca_file or None)
        except OSError as error:
            raise InputError("mail.bad_ca_file", file=str(ca_file), cause=safe_cause(error)) from None

    def _refusal(self, code: int, reply: str, to: str) -> SiyanaError:
        """An address is dead only if the server says so: most refusals are about us, or its own rules."""
        words = reply.lower().replace(to.lower(), "")
        if code < 500 or _MAILBOX_FULL.search(words):
            return PassingError("mail.address_refused", cause=reply)
        if _NO_SUCH_ADDRESS.search(words) and not _ABOUT_US.search(words):
            return AddressRefusedError("mail.address_refused", cause=reply)
        return InputError("mail.not_relayed", server=self._name, cause=reply)

    def _fault(self, error: Exception) -> SiyanaError:
        where = {"server": self._name, "cause": safe_cause(error)}
        if isinstance(error, smtplib.SMTPResponseException) and error.smtp_code >= 400:
            where["cause"] = _reply(error.smtp_code, error.smtp_error)
            if error.smtp_code < 500:
                return PassingError("mail.unreachable", **where)
            login = isinstance(error, smtplib.SMTPAuthenticationError)
            return InputError("mail.login_refused" if login else "mail.message_refused", **where)
        if isinstance(error, ssl.SSLCertVerificationError):
            return InputError("mail.untrusted", **where)
        # What answers is no mail server, or not one that we can speak with.
        is_misfit = isinstance(error, smtplib.SMTPException | UnicodeError) or type(error) is ssl.SSLError
        if is_misfit and not isinstance(error, smtplib.SMTPServerDisconnected):
            return InputError("mail.wrong_security", **where)
        return PassingError("mail.unreachable", **where)

    def _hang_up(self) -> None:
        if self._smtp is not None:
            with suppress(OSError):
                self._smtp.quit()
            self._smtp.close()
            self._smtp = None


def _reply(code: int, text: bytes | str) -> str:
    words = text.decode(errors="replace") if isinstance(text, bytes) else text
    return safe_cause(Exception(f"{code} {words}"))


def _header_text(text: str) -> str:
    # "=?" opens an encoded word, in which a line break could hide.
    return " ".join(text.translate(dict.fromkeys(map(ord, DIRECTION_MARKS))).split()).replace("=?", "= ?")


def _compose(letter: Letter, files: Mapping[str, bytes], language: Language) -> EmailMessage:
    message = EmailMessage(policy=SMTP.clone(cte_type="7bit"))
    message["Subject"] = _header_text(letter.subject)
    message["Date"] = formatdate(localtime=True)
    message["Auto-Submitted"] = "auto-generated"
    message.set_content("\n\n".join(letter.paragraphs))
    # Plain text has no direction, so many mail programs would set Arabic from the left.
    body = "".join(f"<p>{html.escape(paragraph)}</p>" for paragraph in letter.paragraphs)
    message.add_alternative(f'<div dir="{language.direction}">{body}</div>', subtype="html")
    for name in letter.attachments:
        maintype, subtype = _MEDIA_TYPES[PurePath(name).suffix]
        charset = {"charset": "utf-8"} if maintype == "text" else {}
        message.add_attachment(files[name], maintype=maintype, subtype=subtype, filename=name, params=charset)
    message["Content-Language"] = language.code.replace("_", "-")
    return message
