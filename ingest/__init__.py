"""Files as people saved them, read into typed rows and rejected rows with reasons."""
