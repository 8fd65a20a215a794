"""An outlook: as text, JSON, CSV and HTML."""
