"""Builds small GML and Telepac files, in the structure of the subsidy offices' exports."""

from tests.formats.maps import metres

GML = 'xmlns:gml="http://www.opengis.net/gml"'


def polygon_2(outline, *holes, crs='srsName="EPSG:25832"'):
    def ring(side, corners):
        pairs = " ".join(f"{x},{y}" for x, y in corners)
        inner = f"<gml:LinearRing><gml:coordinates>{pairs}</gml:coordinates></gml:LinearRing>"
        return f"<gml:{side}BoundaryIs>{inner}</gml:{side}BoundaryIs>"

    inner = "".join(ring("inner", hole) for hole in holes)
    return f"<gml:Polygon {crs}>{ring('outer', outline)}{inner}</gml:Polygon>"


def surface_3(corners, crs="EPSG:25832", dimensions=2):
    numbers = " ".join(str(number) for corner in corners for number in [*corner, 80][:dimensions])
    ring = (
        f'<gml:LinearRing><gml:posList srsDimension="{dimensions}">{numbers}</gml:posList></gml:LinearRing>'
    )
    patch = f"<gml:PolygonPatch><gml:exterior>{ring}</gml:exterior></gml:PolygonPatch>"
    return f'<gml:Surface {GML} srsName="{crs}"><gml:patches>{patch}</gml:patches></gml:Surface>'


def gml(*geometries):
    members = "".join(
        f'<gml:featureMember><e:tschlag fid="f{n}"><e:SCHLAGNR>{n}</e:SCHLAGNR><e:TEILSCHLAG>a</e:TEILSCHLAG>'
        f"<e:NAME>Höhe {n}</e:NAME><e:GEO_COORD_>{geometry}</e:GEO_COORD_></e:tschlag></gml:featureMember>\n"
        for n, geometry in enumerate(geometries, start=1)
    )
    return (
        f'<?xml version="1.0" encoding="UTF-8"?>\n<wfs:FeatureCollection {GML} xmlns:e="urn:example:elan" '
        f'xmlns:wfs="http://www.opengis.net/wfs">\n{members}</wfs:FeatureCollection>'
    )


def telepac(commune="28085", east=600_000, north=6_800_000):
    def shape(offset, side):
        corners = [[x - 500_000 + east, y - 5_700_000 + north] for x, y in metres(offset, side)]
        return f"<geometrie>{polygon_2(corners, crs='')}</geometrie>"

    parcels = "".join(
        f'<parcelle><descriptif-parcelle numero-parcelle="{n}"><culture-principale><code-culture>{crop}'
        f"</code-culture></culture-principale></descriptif-parcelle>{shape(100 * n - 100, 100)}</parcelle>\n"
        for n, crop in ((1, "BTH"), (2, "ORH"))
    )
    return (
        f'<?xml version="1.0" encoding="UTF-8"?>\n<producteurs {GML} '
        'xmlns="urn:x-telepac:fr.gouv.agriculture.telepac:echange-producteur">\n'
        "<producteur><demandeur><iban>FR00</iban><exploitation>Les Prés</exploitation></demandeur><rpg>\n"
        f'<ilot numero-ilot="3"><commune>{commune}</commune>{shape(0, 200)}<parcelles>\n{parcels}</parcelles>'
        "</ilot></rpg></producteur></producteurs>"
    )
