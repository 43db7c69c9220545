# TEMPORARY
from app.planning.to_problem import prepare_problem

prepare_harvest = prepare_problem
