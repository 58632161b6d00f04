"""What the commands print, in the user's language."""

import re
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..domain.findings import Finding

if TYPE_CHECKING:
    from ..domain.i18n.language import Language
    from ..domain.settings import Settings

# A cell of a user's file must not be able to steer the terminal.
_CONTROL_CHARACTERS = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f]")


class Terminal:
    """Speaks the language of `--lang` when that names just one, else the site's, else English."""

    def __init__(self, lang: str | None = None) -> None:
        self._asked = lang.strip().lower() if lang and "," not in lang else None
        self._language: Language | None = None

    @property
    def language(self) -> "Language":
        from ..domain.i18n.catalogue import BUNDLED, languages_in
        from ..domain.i18n.language import Language

        if self._language is None:
            self._language = Language(self._asked if self._asked in languages_in(BUNDLED) else "en")
        return self._language

    def settings(self, paths: Sequence[Path] = (), config: Path | None = None) -> "Settings":
        """Finds the settings, and speaks as they say from then on."""
        from ..domain.i18n.language import Language
        from ..domain.settings import find_settings

        settings = find_settings(paths, config)
        self._language = Language.for_site(self._asked or settings.site.language, settings)
        return settings

    def line(self, text: str = "") -> None:
        print(_CONTROL_CHARACTERS.sub(" ", text), flush=True)

    def say(self, key: str, /, **values: Any) -> None:
        self.line(self.language.text(key, **values))

    def tell(self, finding: Finding) -> None:
        self.line(self.language.finding(finding))

    def fail(self, finding: Finding) -> None:
        print(_CONTROL_CHARACTERS.sub(" ", self.language.finding(finding)), file=sys.stderr, flush=True)
