"""What all formats share: ids, warnings, and the registry."""

import re
from dataclasses import replace
from pathlib import Path
from typing import get_args

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import BaseModel

from app.formats.importers.pipeline import import_items, unique_ids
from app.formats.importers.registry import FIELDS, ITEM_KINDS, ItemKind, Key
from app.formats.importers.report import Report, WarningCode
from app.formats.importers.table import Item
from app.formats.options import ImportOptions
from app.schemas.request import CropField
from tests.formats.maps import (
    codes,
    collection,
    column,
    feature,
    read,
)


def test_ids_keep_their_zeros_and_are_made_unique():
    imported = read(collection(feature(id="007"), feature(id="007"), feature(id=8.0), feature()))
    assert column(imported, "id") == ["007", "007-2", "8", "field-4"]
    assert codes(imported) == ["ids_made_up", "ids_repeated"]


@settings(derandomize=True, deadline=None)
@given(st.lists(st.sampled_from([None, "a", "a-2", "a-3", "field-1", "field-2", "x" * 300])))
def test_any_ids_end_unique_and_the_first_of_each_stays(given_ids):
    ids = unique_ids([Item("here", {"id": own}) for own in given_ids], "field", Report())
    assert len(set(ids)) == len(given_ids)
    assert all(len(own) <= 200 for own in ids)
    assert all(ids[given_ids.index(own)] == own for own in given_ids if own and len(own) <= 200)


def test_one_registry_entry_imports_a_new_key_from_tables_and_maps():
    class SlopedField(CropField):
        rise_m: float | None = None

    kind = replace(
        FIELDS,
        model=SlopedField,
        entries=(*FIELDS.entries, Key("rise_m", "length", names=("rise, anstieg",))),
    )
    for text in ("x,y,ha,Anstieg (ft)\n1,2,3,10", collection(feature(rise_ft=10))):
        assert import_items(kind, text.encode(), ImportOptions()).fields[0]["rise_m"] == 3.048


def test_one_registry_entry_imports_a_new_kind_of_item():
    class Cart(BaseModel):
        id: str
        speed_kmh: float

    class Carts(BaseModel):
        carts: list[dict]
        warnings: list

    kind = ItemKind(
        "cart",
        Cart,
        Carts,
        9,
        (FIELDS.keys["id"], Key("speed_kmh", "speed", names=("speed",), required="the speed")),
    )
    imported = import_items(kind, b"id,Speed (m/s)\na,10", ImportOptions())
    assert imported == Carts(carts=[{"id": "a", "speed_kmh": 36}], warnings=[])


@pytest.mark.parametrize("kind", ITEM_KINDS.values(), ids=ITEM_KINDS)
def test_the_registry_names_only_keys_of_the_request(kind):
    assert {"id"} < {key.name for key in kind.value_keys} <= kind.model.model_fields.keys()


def test_a_warning_is_given_once_and_a_code_at_most_a_thousand_times():
    report = Report()
    for number in (0, *range(1_005)):
        report.warn("feature_left_out", "It is left out.", f"feature {number}")
    *listed, last = [warning.detail for warning in report.warnings()]
    assert (len(set(listed)), len(listed), last) == (1_000, 1_000, "There are 5 more warnings of this kind.")


def test_the_docs_explain_every_warning_code():
    section = (
        (Path(__file__).parents[3] / "docs/inputs.md")
        .read_text("utf-8")
        .split("\n## Warnings")[1]
        .split("\n## ")[0]
    )
    first_cells = " ".join(re.findall(r"(?m)^\|([^|]*)", section))
    assert set(re.findall(r"`(\w+)`", first_cells)) == set(get_args(WarningCode))
