"""Requests for the API reference, in the shape of OpenAPI's Example Objects."""

from typing import Any

EXAMPLES: dict[str, Any] = {
    "smallest": {
        "summary": "One field, one harvester",
        "description": "Only the required keys. The harvester is back after 112.2 s.",
        "value": {
            "depot": {"x": 0, "y": 0},
            "fields": [{"id": "1", "length_m": 55, "width_m": 10, "location": {"x": 75, "y": 31}}],
            "harvesters": [
                {"id": "a", "travel_speed_kmh": 25, "harvest_speed_kmh": 15, "header_width_m": 1.5}
            ],
        },
    },
    "mixed-fleet": {
        "summary": "Two unlike combines, and every kind of size",
        "description": "The orchard strip is too narrow for either header, so it comes back as unassigned.",
        "value": {
            "name": "Wheat, north side",
            "depot": {"x": 0, "y": 0},
            "fields": [
                {"id": "mill", "length_m": 420, "width_m": 180, "location": {"x": 1200, "y": 300}},
                {"id": "brook", "area_ha": 3.2, "max_header_width_m": 5, "location": {"x": -800, "y": 950}},
                {"id": "hill", "harvest_time_s": 5400, "location": {"x": 400, "y": 2100}},
                {
                    "id": "church",
                    "harvest_time_s": {"large": 3000, "small": 5200},
                    "location": {"x": 1500, "y": -700},
                    "metadata": {"member": 17},
                },
                {"id": "orchard-strip", "length_m": 150, "width_m": 3, "location": {"x": 90, "y": 60}},
            ],
            "harvesters": [
                {
                    "id": "large",
                    "travel_speed_kmh": 25,
                    "harvest_speed_kmh": 5.5,
                    "header_width_m": 7.6,
                    "turn_time_s": 25,
                    "setup_time_s": 720,
                    "field_efficiency": 0.75,
                },
                {
                    "id": "small",
                    "travel_speed_kmh": 20,
                    "harvest_speed_kmh": 5,
                    "header_width_m": 4.5,
                    "turn_time_s": 20,
                    "setup_time_s": 300,
                    "field_efficiency": 0.8,
                },
            ],
            "options": {"objective": "makespan", "time_limit_s": 1},
        },
    },
}
