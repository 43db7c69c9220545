# TEMPORARY
from app.schemas.request import TIME_KEYS

WINDOWS = TIME_KEYS
