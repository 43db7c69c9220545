# TEMPORARY
from app.formats.exporters import MEDIA_TYPES as MEDIA_TYPES
from app.formats.exporters import Suffix as Suffix
