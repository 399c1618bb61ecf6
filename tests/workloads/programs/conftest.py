import pytest

import machinesim as ms


@pytest.fixture(scope="session")
def on_disk():
    """What `use` returns for these values as an array, the array, and the run."""

    def run(values, use, **settings):
        seen = []

        def code(job):
            seen.append(array := job.array("a", values))
            seen.append(use(array))

        result = ms.solve(code=code, **settings)
        return seen[1], seen[0], result

    return run
