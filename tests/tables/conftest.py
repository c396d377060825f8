from pathlib import Path

from tests.hulls.conftest import load, no_false_alarms, warned  # noqa: F401

CASES = Path(__file__).with_name("cases")


def sample(name):
    """A table of the boat, which is 40 m long and holds 490 m³ at a draft of 2 m."""
    return (CASES / name).read_text()
