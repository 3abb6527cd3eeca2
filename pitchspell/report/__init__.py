"""Results for people to read: text tables, figures and the HTML page."""
