# TEMPORARY
from app.formats.exporters.csv import write_csv as write_csv
