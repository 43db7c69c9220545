# TEMPORARY
from app.formats.exporters.xlsx import write_xlsx as write_xlsx
