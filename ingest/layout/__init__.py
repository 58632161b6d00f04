"""Where the table is in a grid, which table it is, and what each of its columns holds."""
