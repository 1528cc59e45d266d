import pytest

from meetpass import InputError, import_timetable
from tests.exchange.samples import zipped


@pytest.fixture
def imported(tmp_path):
    """Imports text, bytes, or the tables of a feed, from a file whose name says nothing."""

    def run(content, **options):
        data = zipped(content) if isinstance(content, dict) else content
        path = tmp_path / "timetable"
        path.write_bytes(data.encode() if isinstance(data, str) else data)
        return import_timetable(path, **options)

    return run


@pytest.fixture
def refusal(imported):
    def run(content, **options):
        with pytest.raises(InputError) as error:
            imported(content, **options)
        return str(error.value)

    return run
