"""[machines.ID]: what the site says of one machine. It wins over the register, which is never rewritten."""

from .machines import TypeDefaults


class MachineCorrections(TypeDefaults):
    asset_type: str | None = None
