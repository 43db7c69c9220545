# TEMPORARY
from app.formats.importers.sandbox import Subject as Subject
from app.formats.importers.sandbox import import_file as import_file
