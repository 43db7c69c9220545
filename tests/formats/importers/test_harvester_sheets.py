from pathlib import Path

import pytest

HARVESTER = {
    "id": "01",
    "travel_speed_kmh": 25,
    "harvest_speed_kmh": 5.5,
    "header_width_m": 7.62,
    "setup_time_s": 600,
    "field_efficiency": 0.8,
}


@pytest.mark.parametrize(
    "table",
    [
        ",".join(HARVESTER) + "\n01,25,5.5,7.62,600,0.8",
        "Combine;Road speed (km/h);Working speed (kph);Header (ft);Setup (min);Efficiency\n01;25;5.5;25;"
        "10;80",
        "Maschine;Fahrgeschwindigkeit km/h;Arbeitsgeschwindigkeit km/h;Schnittbreite m;Rüstzeit;Effizienz\n"
        "01;25;5,5;7,620;0:10:00;80 %",
        "N°;Vitesse sur route;Vitesse de récolte;Largeur de coupe;Temps de préparation;Efficacité\n"
        ";km/h;km/h;cm;min;%\n01;25;5,5;762;10;80",
        "Cosechadora;Velocidad de traslado;Velocidad de cosecha;Ancho de corte;Tiempo de montaje;Eficiencia\n"
        "01;25 km/h;5,5 km/h;25';10 min;0,8",
        "收割机编号,行驶速度(公里/小时),作业速度(千米/时),割幅(米),准备时间(分钟),作业效率\n"
        "01,25,5.5,7.62,10,80%",
    ],
)
def test_languages_and_units(read_harvesters, table):
    imported = read_harvesters(table)
    assert (imported.harvesters, imported.warnings) == ([HARVESTER], [])


def test_a_missing_unit_is_an_error_or_a_warning(read_harvesters, errors_of):
    table = "id,Road speed (m/s),Harvest speed,Width (m),Setup\na,10,5,6,10"
    [error] = errors_of(read_harvesters, table)
    assert "columns=setup_time_s:Setup (min)" in error
    imported = read_harvesters(table, columns={"setup_time_s": "Setup (min)"})
    assert imported.harvesters[0]["setup_time_s"] == 600
    assert imported.harvesters[0]["travel_speed_kmh"] == 36
    assert [warning.code for warning in imported.warnings] == ["unit_assumed"]


def test_a_unit_may_be_repeated_but_not_contradicted(read_harvesters, errors_of):
    table = ",".join(HARVESTER) + "\n,km/h,km/h,{},s,-\n01,25,5.5,7.62,600,0.8"
    assert read_harvesters(table.format("m")).harvesters == [HARVESTER]
    assert "no clear unit" in errors_of(read_harvesters, table.format("ft"))[0]


def test_crops_are_a_list(read_harvesters):
    [harvester] = read_harvesters(
        ",".join(HARVESTER) + ',crops\n01,25,5,7,0,1,"wheat, winter barley"'
    ).harvesters
    assert harvester["crops"] == ["wheat", "winter barley"]


def test_the_example_with_a_total(read_harvesters):
    example = (Path(__file__).parents[3] / "examples/harvesters.csv").read_text()
    imported = read_harvesters(example + "Total,,70,16,21.5,90,1920,2.25")
    assert [harvester["id"] for harvester in imported.harvesters] == ["01", "02", "03"]
    assert [warning.code for warning in imported.warnings] == ["total_row_skipped"]
