import json

import pytest

from app.cli.solve_input import Sources, request_body
from app.schemas.parsing import parse_request
from tests.planning.support import harvest


@pytest.mark.parametrize("calendar", [None, {"start_at": "2027-07-01T08:00Z"}])
def test_the_command_keeps_a_table_s_dates_only_beside_a_calendar(tmp_path, capsys, calendar):
    (table := tmp_path / "fields.csv").write_text("id,x,y,area_ha,crop,due_at\na,100,200,3,rye,2027-07-03\n")
    (request := tmp_path / "request.json").write_text(json.dumps(harvest([]) | {"calendar": calendar}))
    [field] = parse_request(request_body(Sources(str(request), str(table), None, None, None, {}))).fields
    assert (field.crop, field.due_at) == ("rye", calendar and "2027-07-03")
    assert ("dates are not used" in capsys.readouterr().err) == (calendar is None)
