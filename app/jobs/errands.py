# TEMPORARY
from importlib import import_module

evaluate = import_module("app.api.tasks").evaluate
