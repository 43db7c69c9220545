import sqlite3
from contextlib import closing

import pytest

from app.formats.importers.report import UnreadableFile
from app.formats.importers.sandbox import import_file
from app.schemas.imports import ImportQuery
from tests.formats.maps import write_layer


def test_a_file_that_takes_too_long_to_read_is_refused(tmp_path):
    path = tmp_path / "endless.gpkg"
    write_layer(path, {"id": ["a"]}, layer="fields")
    with closing(sqlite3.connect(path)) as database:
        database.executescript(
            "ALTER TABLE fields RENAME TO hidden; CREATE VIEW fields AS WITH RECURSIVE counted(n) AS "
            "(SELECT 1 UNION ALL SELECT n + 1 FROM counted) SELECT hidden.* FROM counted, hidden WHERE n < 0"
        )
    with pytest.raises(UnreadableFile, match="not read within 3 s"):
        import_file("fields", path.read_bytes(), ImportQuery(), time_limit_s=3)
