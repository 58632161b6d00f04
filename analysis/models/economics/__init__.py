"""Replacement and staffing models on plain numbers. Studies and the monthly report both call these."""
