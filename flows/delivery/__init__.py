"""What happens after a run: the write-back, the mail, and the notices when a month goes wrong."""
