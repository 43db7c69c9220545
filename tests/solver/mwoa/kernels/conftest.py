import numpy as np
import pytest


@pytest.fixture(autouse=True)
def _arithmetic_as_in_kernels():
    """Compiled code lets the generator's integers wrap round, and gives infinity for a division by 0."""
    with np.errstate(all="ignore"):
        yield
