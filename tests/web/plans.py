"""Small harvests whose plans can be worked out by hand, and ways to look at them."""

MACHINE = {"travel_speed_kmh": 10, "harvest_speed_kmh": 5, "header_width_m": 5}
HOUR_S = 3600


def field(field_id, x, y, hours, **more):
    return {"id": field_id, "location": {"x": x, "y": y}, "harvest_time_s": hours * HOUR_S} | more


def two_days():
    """Each field is half an hour from the depot, and only one harvester may cut it.

    "<b>Anna</b>" cuts East from Thursday 10:30 to Friday 14:30, around a night and two hours of rain.
    "__proto__" waits at West from 10:30 until noon, is an hour late at 14:00, and is in North by 14:43.
    """
    east = {"name": "East <b>bank</b>", "crop": "wheat", "area_ha": 20, "allowed_harvesters": ["a/b"]}
    west = {"name": "西田", "ready_at": "2027-06-10T12:00", "due_at": "2027-06-10T13:00"}
    north = {"name": "North", "ready_at": "2027-06-10T14:00"}
    second = {"allowed_harvesters": ["__proto__"]}
    return {
        "name": "Two days",
        "depot": {"x": 0, "y": 0},
        "calendar": {
            "start_at": "2027-06-10T08:00",
            "timezone": "Asia/Shanghai",
            "working_hours": [{"from": "10:00", "to": "20:00"}],
            "pauses": [{"from": "2027-06-11T11:00", "to": "2027-06-11T13:00"}],
        },
        "harvesters": [MACHINE | {"id": "a/b", "name": "<b>Anna</b>"}, MACHINE | {"id": "__proto__"}],
        "fields": [
            field("east", 5000, 0, 12, **east),
            field("__proto__", -5000, 0, 2, **west, **second),
            field("north", 0, 5000, 1, **north, **second),
            field("south", 0, -5000, 1, name="Strip", max_header_width_m=2),
        ],
    }


def open_plan(page, server, schedule):
    page.goto(f"{server.url}/#/schedules/{schedule['id']}")
    page.locator(".plan-track .is-cutting").first.wait_for()


def middle_of(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def metres_per_pixel(page):
    """As the scale bar has it."""
    bar = page.locator(".plan-scale")
    text, width = bar.evaluate("bar => [bar.textContent, bar.getBoundingClientRect().width]")
    amount, unit = text.replace(",", "").split()
    return float(amount) * {"m": 1, "km": 1000}[unit] / width


def map_position(page, east_m, north_m):
    """Where the point that lies so far from the map's middle is on the screen."""
    x, y = middle_of(page.locator(".plan-surface"))
    scale = metres_per_pixel(page)
    return x + east_m / scale, y - north_m / scale
