# TEMPORARY
from app.formats.importers.coordinates import GCJ02 as GCJ02
from app.formats.importers.coordinates import coordinate_system as coordinate_system
