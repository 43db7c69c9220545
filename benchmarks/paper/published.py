"""Budgets and means from Yang, Yang, Chen and Peng (2022), doi:10.3390/machines10010064, CC BY 4.0."""

RUNS = 30
FUNCTION_BUDGETS = {30: 80_000, 50: 100_000, 100: 300_000}
HARVEST_BUDGETS = {"paper-60": 200_000, "plots-120": 400_000}

# Tables 2 to 4, by dimensions, in the order of Table 1.
MWOA_MEANS = {
    30: (2.17e-270, 4.90e-281, 1.41e-4, 4.40e-178, 0, 0, 3.61e-15, 7.59e-28),
    50: (9.88e-324, 7.91e-323, 9.79e-1, 3.95e-219, 0, 0, 3.26e-15, 3.93e-18),
    100: (0, 0, 1.34, 0, 0, 0, 2.90e-15, 6.81e-21),
}
WOA_MEANS = {
    30: (6.69e-112, 1.12e-121, 2.03e-1, 4.62e-89, 25.9, 1.89e-15, 3.97e-15, 1.17e-1),
    50: (8.09e-152, 6.44e-153, 1.73, 1.55e-106, 45.9, 3.79e-15, 3.38e-15, 2.53e-1),
    100: (0, 1.98e-323, 1.45, 7.38e-320, 94.9, 0, 8.82e-15, 1.88e-1),
}
SIGNS = {30: "++++++=+", 50: "++=+++=+", 100: "=+=++=++"}

# Tables 7 and 8, which name no unit: MWOA and WOA.
HARVEST_MEANS = {"paper-60": (10.3, 76.5), "plots-120": (37.3, 376.0)}
