"""A folder of site folders, such as a ministry's, and the report that compares them."""
