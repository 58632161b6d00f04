"""Results as charts, PDFs, a web page, a workbook, a calendar and data files."""
