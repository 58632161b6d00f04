"""The summary artifact that Prefect's UI shows beside a run."""

import re
from collections.abc import Iterable

from prefect.artifacts import create_markdown_artifact

from ...domain.settings import Settings
from ..run.site import site_digest
from .session import reaching_prefect

_MARKUP = re.compile(r"[\\`*_{}\[\]()<>#+!|~&:]")


def publish_summary(settings: Settings, title: str, lines: Iterable[str]) -> None:
    paragraphs = [f"# {_as_text(title)}", *map(_as_text, lines)]
    with reaching_prefect():
        create_markdown_artifact(
            "\n\n".join(paragraphs), key=f"siyana-{site_digest(settings)}", description=_as_text(title)
        )


def _as_text(text: str) -> str:
    return _MARKUP.sub(r"\\\g<0>", " ".join(text.split()))
