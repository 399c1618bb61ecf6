"""The results page, report.html."""
