"""How long a harvester takes to cut a field: from its sides, its area or its boundary."""
