import random

import pytest

SPLINTERS = [
    *(text.encode() for text in '\n\r\t ",;#%~<[]*{-.0\0²R\u2028'),
    *(b"", b"nan", b"-inf", b"1e400", b"9" * 19, b"9" * 5000, b"from", b"op", b"#N/A", b"\xff"),
]


@pytest.fixture(scope="session")
def damaged():
    """Copies of a file's bytes, each with a few pieces replaced. They are the same in every run."""

    def copies(sound, count, seed):
        draw = random.Random(seed)
        for _ in range(count):
            data = bytearray(sound)
            for _ in range(draw.randint(1, 4)):
                start, noise = draw.randint(0, len(data)), draw.randbytes(draw.randint(0, 3))
                lost = draw.choice([0, 1, draw.randint(0, 9)])
                data[start : start + lost] = noise if draw.random() < 0.2 else draw.choice(SPLINTERS)
            yield bytes(data)

    return copies
