TUNE: dict[str, float] = {}
T = TUNE.get
