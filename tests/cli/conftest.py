import pytest

from hocmix_gt.cli import main


@pytest.fixture
def run(capsys):
    """A function that runs a command, checks its exit status and gives what it printed."""

    def run(line, status=0):
        try:
            found = main(line.split() if isinstance(line, str) else line)
        except SystemExit as stop:
            found = stop.code
        printed = capsys.readouterr()
        assert found == status, printed.err
        return printed

    return run
