# TEMPORARY
from app.formats.exporters.plan_tables import PlanTables

Listing = PlanTables
