"""Every input and result field, and the frames that pass between stages."""
