import pytest

from epiport import InputError, read_cases


@pytest.fixture
def write(tmp_path):
    """Save a synthetic file. In text, " / " stands for a line break."""

    def write(content, name="file.csv"):
        path = tmp_path / name
        text = isinstance(content, str)
        path.write_bytes(f"{content}\n".replace(" / ", "\n").encode() if text else content)
        return path

    return write


@pytest.fixture
def read(write):
    return lambda content, **options: read_cases(write(content), **options)


@pytest.fixture
def refusal(read):
    """The message with which a file is refused."""

    def refusal(content, **options):
        with pytest.raises(InputError) as caught:
            read(content, **options)
        return str(caught.value)

    return refusal
