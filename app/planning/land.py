# TEMPORARY
from app.planning.field_geometry import measure_fields, values_of

column, measure_land = values_of, measure_fields
