# TEMPORARY
from app.formats.exporters.geojson import write_geojson as write_geojson
