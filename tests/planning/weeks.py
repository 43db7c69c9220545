"""Random requests that mix every rule of a harvest week."""

import random
from datetime import datetime, timedelta

from hypothesis import strategies as st

from tests.planning.support import field, harvest, harvester
from tests.referee.legs import DEPOT, end_of, start_of

# Clocks change in the first night of the last four; on Lord Howe Island by half an hour.
STARTS = [
    ("2026-07-13T08:00", "Europe/Paris"),
    ("2026-07-13T14:20:30", "Asia/Kathmandu"),
    ("2026-03-28T17:00", "Europe/Paris"),
    ("2026-10-24T17:00", "Europe/Paris"),
    ("2026-10-31T19:00", "America/Chicago"),
    ("2026-10-03T18:00", "Australia/Lord_Howe"),
]
HOURS = [
    [],
    [("10:00", "20:00")],
    [("13:00", "19:30"), ("07:10", "12:00")],
    [("18:00", "05:00")],
    [("09:00", "15:00"), ("14:00", "21:00")],
]
CROPS = ["wheat", "Barley", "maize"]


def tiny_weeks(*, sharing):
    return st.integers(0, 2**32).map(lambda seed: random_week(seed, sharing=sharing))


def larger_weeks():
    """Too large to be solved by trying every plan."""
    return st.integers(0, 2**32).map(lambda seed: random_week(seed, sharing=seed % 2, most_fields=30))


def random_week(seed, *, sharing, most_fields=6):
    """Half have round figures, so that work ends exactly at closing time and at deadlines."""
    generator = _WeekGenerator(seed)
    fleet = [
        generator.harvester(f"h{number}")
        for number in range(generator.choice([1, 2, 2, 3, 3]) + most_fields // 10)
    ]
    count = generator.randint(max(1, most_fields // 3), most_fields)
    fields = [generator.field(f"f{number}", [one["id"] for one in fleet]) for number in range(count)]
    for one, stands_in in zip(fleet, generator.sample(fields, len(fields)), strict=False):
        if "start" not in one and generator.sometimes(0.4):
            one["start_field"] = stands_in["id"]
            stands_in["crop"] = generator.choice(one.get("crops", CROPS))
            stands_in["harvest_time_s"] = 1800 * generator.randint(1, 8)
            stands_in["max_header_width_m"] = 20
            stands_in.pop("allowed_harvesters", None)
    request = harvest(
        fields,
        fleet,
        objective=generator.choice(["makespan", "makespan", "total_time"]),
        use_all_harvesters=generator.random() < 0.2,
        seed=generator.randrange(100),
    )
    request["calendar"] = generator.calendar()
    if generator.random() < 0.3:
        required_legs = {(start_of(one), end_of(one)) for one in fleet}
        request["travel"] = {
            "mode": "matrix",
            "distances_m": generator.matrix(matrix_order(request), required_legs),
        }
    if sharing:
        request["options"] |= {"max_harvesters_per_field": 3, "min_split_ha": generator.choice([0.1, 0.5, 2])}
        for one in fields:
            one |= generator.some(max_harvesters=generator.randint(1, 2))
    if generator.random() < 0.5:
        request["options"]["promptness"] = generator.choice([0, 0.1, 1])
    if generator.random() < 0.5:
        request["options"]["when_short"] = "most_area"
        for one in fields:
            one |= {} if "length_m" in one or "area_ha" in one else {"area_ha": generator.randint(1, 12)}
        for one in fleet:
            if "available_from" not in one and generator.random() < 0.7:
                one["available_until"] = generator.soon()
    return request


def matrix_order(request):
    own = [(key, one["id"]) for one in request["harvesters"] for key in ("start", "end") if one.get(key)]
    return [DEPOT, *(one["id"] for one in request["fields"]), *own]


class _WeekGenerator(random.Random):
    def __init__(self, seed):
        super().__init__(seed)
        self._start_at, self._zone = self.choice(STARTS)
        self._is_round = self.random() < 0.5
        self._rule_density = self.choice([0.3, 0.7, 1.1])

    def sometimes(self, chance=0.4):
        return self.random() < chance * self._rule_density

    def some(self, **keys):
        return {key: value for key, value in keys.items() if self.sometimes()}

    def window(self, first, last):
        """Two times in order. Each may be a bare date, and the first may be past."""
        opens = datetime.fromisoformat(self._start_at) + timedelta(minutes=self.amount(-120, 1500, 30))
        closes = opens + timedelta(minutes=self.amount(150, 900, 30))
        times = {first: opens, last: closes}
        return {key: at.isoformat()[: 10 if self.random() < 0.15 else None] for key, at in times.items()}

    def soon(self):
        """An end of shift that often leaves too little time."""
        ends = datetime.fromisoformat(self._start_at) + timedelta(minutes=self.amount(120, 900, 30))
        return ends.isoformat()

    def amount(self, least, most, round_step):
        return self.randrange(least, most + 1, round_step if self._is_round else 1)

    def place(self):
        return {"x": self.amount(-9000, 9000, 4500), "y": 0 if self._is_round else self.randint(-9000, 9000)}

    def calendar(self):
        pauses = []
        for _ in range(self.choice([0, 0, 1, 2])):
            begins = datetime.fromisoformat(self._start_at) + timedelta(minutes=self.amount(-60, 1500, 30))
            ends = begins + timedelta(minutes=self.amount(90, 600, 30))
            pauses.append({"from": begins.isoformat(), "to": ends.isoformat()})
        hours = [{"from": opens, "to": closes} for opens, closes in self.choice(HOURS)]
        spans = {key: value for key, value in (("working_hours", hours), ("pauses", pauses)) if value}
        return {"start_at": self._start_at, "timezone": self._zone} | spans

    def harvester(self, name):
        machine = harvester(
            name,
            travel_speed_kmh=self.amount(9, 27, 9),
            harvest_speed_kmh=self.randint(4, 7),
            header_width_m=self.choice([3, 6, 9]),
        )
        window = self.window("available_from", "available_until")
        if window["available_until"] <= self._start_at:
            del window["available_until"]
        return machine | self.some(
            turn_time_s=20,
            setup_time_s=self.choice([300, 1800]),
            field_efficiency=0.75,
            crops=[crop.upper() for crop in self.sample(CROPS, 2)],
            start=self.place(),
            end=self.choice([None, self.place()]),
            **window,
        )

    def field(self, name, fleet):
        timed = {"harvest_time_s": self.amount(0, 21_600, 1800)}
        area = {"area_ha": self.randint(3, 150) / 10}
        rectangle = {"length_m": self.randint(100, 700), "width_m": self.choice([5, 60, 200])}
        size = self.choice([timed, timed | area] if self._is_round else [timed, area, area, rectangle])
        return field(name, **self.place(), **size) | self.some(
            speed_factor=self.choice([0.6, 1.25]),
            crop=self.choice(CROPS),
            allowed_harvesters=self.sample(fleet, self.randint(1, len(fleet))),
            priority=self.randint(1, 10),
            share_done=self.choice([0.25, 0.5, 0.9]),
            **self.window("ready_at", "due_at"),
        )

    def matrix(self, places, required_legs):
        """Asymmetric, with short cuts. Any road may be missing but the `required_legs` ones."""
        missing = self.choice([0, 0, 0.2])

        def distance_m(leg):
            is_missing = leg not in required_legs and self.random() < missing
            return None if is_missing else self.amount(4500, 18_000, 4500)

        return [[0 if here == there else distance_m((here, there)) for there in places] for here in places]
