"""A site whose every name would be markup, a formula or a new line if it were not kept as text."""

from tests.sites import write_site

NAMES = [
    *("<b>x</b>", "{{7*7}}", "$x^$", "=1+1", "@SUM(A1)", "w" * 300),
    "</script><script>document.title='taken'</script>",
    "a;b,c\\d\nEND:VEVENT\nBEGIN:VEVENT",
]


def awkward_site(folder):
    stops = [
        ("preventive", "01-10"),
        ("corrective", "01-03"),
        ("corrective", "03-05"),
        ("preventive", "03-10"),
    ]
    return write_site(
        folder,
        '[site]\nname = "<i>site</i>"',
        jobs=[
            ("asset_id", "kind", "start", "end"),
            ("=1+1", "corrective", "no date", ""),
            *(
                (name, kind, f"2024-{day} 08:00", f"2024-{day} 11:00")
                for name in NAMES
                for kind, day in stops
            ),
        ],
        assets=[
            ("asset_id", "name", "department", "pm_interval_days", "pm_locked"),
            *((name, name, name, 30, "yes") for name in NAMES),
        ],
    )
