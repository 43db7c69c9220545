import pytest

from app.formats.options import ImportOptions
from app.formats.tables import read_field_table, read_harvester_table
from app.schemas.errors import InvalidInput


def _caller(reader):
    def call(table, **options):
        return reader(table.encode() if isinstance(table, str) else table, ImportOptions(**options))

    return call


@pytest.fixture(scope="session")
def read_fields():
    return _caller(read_field_table)


@pytest.fixture(scope="session")
def read_harvesters():
    return _caller(read_harvester_table)


@pytest.fixture
def errors_of():
    def call(read, table, **options):
        with pytest.raises(InvalidInput) as refusal:
            read(table, **options)
        return [f"{error.pointer} {error.detail}" for error in refusal.value.errors]

    return call
