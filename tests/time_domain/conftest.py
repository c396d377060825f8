from tests.seakeeping.conftest import unexpected_warnings_fail  # noqa: F401
