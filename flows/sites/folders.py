"""Finds the sites in a folder."""

from collections import Counter
from pathlib import Path

from ...analysis.results.sites import SiteResult
from ...domain.errors import InputError
from ...domain.findings import Finding
from ...domain.settings import SETTINGS_FILE, Settings, load_settings
from ..run.site import site_warehouse

_NOT_SITES = ("reports", "templates")


def site_folders(folder: Path) -> list[Path]:
    try:
        entries = sorted(folder.resolve().iterdir())
    except OSError as error:
        raise InputError("settings.unreadable", file=str(folder), cause=error.strerror) from None
    sites = list(filter(_is_site, entries))
    if not sites or [site.name for site in sites] == ["records"]:
        raise InputError("sites.none", folder=str(folder))
    return sites


def sharing_a_warehouse(sites: list[Path]) -> dict[Path, Finding]:
    """Settings copied from site to site can name one file, in which their records would mix."""
    warehouses = {site: site_warehouse(own).resolve() for site in sites if (own := _own_settings(site))}
    users = Counter(warehouses.values())
    return {
        site: Finding("sites.shared_warehouse", {"file": str(file)})
        for site, file in warehouses.items()
        if users[file] > 1
    }


def failed_site(site: Path, problem: Finding) -> SiteResult:
    names = (_own_settings(site) or Settings()).site
    return SiteResult(site.name, "failed", names.name, names.name_ar, problem=problem)


def _is_site(entry: Path) -> bool:
    if not entry.is_dir() or entry.name[0] in "._" or entry.name.lower() in _NOT_SITES:
        return False
    holds_combined_report = any(entry.glob("sites.csv")) or any(entry.glob("*/sites.csv"))
    return not holds_combined_report or any(entry.glob(SETTINGS_FILE))


def _own_settings(site: Path) -> Settings | None:
    try:
        return load_settings(site / SETTINGS_FILE)
    except InputError:
        return None  # absent, or told of when the site runs
