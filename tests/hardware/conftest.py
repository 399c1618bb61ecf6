import pytest

import machinesim as ms


@pytest.fixture(scope="session")
def replayed(tmp_path_factory):
    """Replay requests such as "30 W 8 2": arrival in ms, operation, first sector and count."""
    path = tmp_path_factory.mktemp("traces") / "trace.csv"

    def run(machine, *requests, **settings):
        rows = [f"{float(at) / 1000:.9f},{','.join(rest)}" for at, *rest in map(str.split, requests)]
        path.write_text("\n".join(["time_s,op,sector,sectors", *rows]))
        return ms.solve({"trace": path}, "replay", machine=machine, **settings)

    return run


@pytest.fixture(scope="session")
def service_ms(replayed):
    return lambda machine, *requests: list((1000 * replayed(machine, *requests).served["service_s"]).round(5))
