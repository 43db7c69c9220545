# TEMPORARY
from app.planning.field_geometry import measure_boundaries

survey_boundaries = measure_boundaries
