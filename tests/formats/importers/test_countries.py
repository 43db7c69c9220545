"""Ordinary tables from many countries, in their own code pages, are read with no question."""

# ruff: noqa: E501, RUF001

import pytest

from tests.formats.maps import codes, read, read_fleet


@pytest.mark.parametrize(
    ("encoding", "titles", "name", "crop", "area"),
    [
        ("cp1252", "Codice;Nome appezzamento;Coltura;Superficie (ha);Latitudine;Longitudine", "Podere Già", "orzo", "4,5"),
        ("cp1252", "Perceelnummer;Perceelsnaam;Gewas;Oppervlakte (ha);Breedtegraad;Lengtegraad", "België", "tarwe", "4,5"),
        ("cp1252", "Skifte nr;Namn;Gröda;Areal (ha);Latitud;Longitud", "Ängen", "Höstvete", "4,5"),
        ("cp1252", "Skiftenr;Navn;Vekst;Areal (daa);Breddegrad;Lengdegrad", "Østre jorde", "Bygg", "45"),
        ("cp1252", "Código;Nome do talhão;Cultura;Área plantada (ha);Latitude;Longitude", "São João", "Soja", "4,5"),
        ("cp1252", "Nro;Lote;Cultivo;Has;Latitud;Longitud", "La Cañada", "Maíz", "4,5"),
        ("cp1250", "Nr działki;Nazwa pola;Uprawa;Pow. [ha];Szer. geogr.;Dł. geogr.", "Łąka", "Żyto", "4,5"),
        ("cp1250", "Číslo;Název;Plodina;Výměra (ha);Zeměpisná šířka;Zeměpisná délka", "U řeky", "Ječmen", "4,5"),
        ("cp1250", "Azonosító;Tábla neve;Növény;Terület (ha);Szélesség;Hosszúság", "Felső dűlő", "Búza", "4,5"),
        ("cp1254", "Parsel No;Tarla Adı;Ürün;Alan (dekar);Enlem;Boylam", "Aşağı", "Buğday", "45"),
        ("cp1251", "№ поля;Назва;Культура;Площа, га;Широта;Довгота", "Біля ставу", "Соняшник", "4,5"),
        ("cp866", "Номер;Название;Культура;Площадь, га;Широта;Долгота", "Дальнее", "Ячмень", "4,5"),
        ("cp1253", "Κωδικός;Όνομα;Καλλιέργεια;Έκταση (στρέμματα);Γεωγραφικό πλάτος;Γεωγραφικό μήκος", "Κάμπος", "Σιτάρι", "45"),
        ("cp932", "圃場番号;圃場名;作物;面積（a）;緯度;経度", "東の田", "コシヒカリ", "450"),
        ("cp949", "번호;이름;작물;면적(㎡);위도;경도", "앞들", "벼", "45000"),
        ("cp950", "編號;名稱;作物;面積(公頃);緯度;經度", "東邊", "水稻", "4.5"),
        ("utf-8", "खसरा संख्या;नाम;फसल;क्षेत्रफल (हेक्टेयर);अक्षांश;देशांतर", "बड़ा", "गेहूं", "4.5"),
    ],
    ids=range(17),
)  # fmt: skip
def test_fields(encoding, titles, name, crop, area):
    imported = read(f"{titles}\n07;{name};{crop};{area};45,1234;19,5432".encode(encoding))
    [field] = imported.fields
    expected = {
        "id": "07",
        "name": name,
        "crop": crop,
        "area_ha": 4.5,
        "location": {"lat": 45.1234, "lon": 19.5432},
    }
    assert field.items() >= expected.items()
    assert codes(imported) == (["encoding_assumed"] if encoding == "cp866" else [])


@pytest.mark.parametrize(
    ("titles", "width"),
    [
        ("Mietitrebbia;Velocità su strada (km/h);Velocità di lavoro (km/h);Larghezza barra (m)", "7,62"),
        ("Maaidorser;Rijsnelheid weg (km/u);Werksnelheid (km/u);Werkbreedte (m)", "7,62"),
        ("Kombajn;Prędkość transportowa [km/h];Prędkość robocza [km/h];Szerokość hedera [m]", "7,62"),
        ("Комбайн;Транспортна швидкість, км/год;Робоча швидкість, км/год;Ширина жатки, м", "7,62"),
        ("Biçerdöver;Yol hızı (km/sa);Çalışma hızı (km/sa);Tabla genişliği (cm)", "762"),
        ("Colhedora;Velocidade de deslocamento (km/h);Velocidade de colheita (km/h);Plataforma (pés)", "25"),
        ("Tröska;Transporthastighet (km/h);Arbetshastighet (km/h);Skärbordsbredd (fot)", "25"),
        ("機械名;移動速度(km/h);作業速度(km/h);刈幅(mm)", "7620"),
        ("Machine;Road speed km/h;Harvest speed km/h;Front width (ft)", "25"),
    ],
    ids=range(9),
)
def test_harvesters(titles, width):
    imported = read_fleet(f"{titles}\nA;25;5,5;{width}")
    expected = {"id": "A", "travel_speed_kmh": 25, "harvest_speed_kmh": 5.5, "header_width_m": 7.62}
    assert (imported.harvesters[0].items() >= expected.items(), codes(imported)) == (True, [])
