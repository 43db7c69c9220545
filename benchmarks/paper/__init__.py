"""Repeats the experiments of Yang, Yang, Chen and Peng (2022), on work budgets and never on the clock."""
