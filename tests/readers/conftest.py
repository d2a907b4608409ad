import pytest

from blife import InputError, load

FLAGS = {"alpha": "0.1", "budget": {"cost": 9000, "weight": 40}}


class Files:
    """Writes a file and loads it. Tables get an objective and budgets, as flags would give them."""

    def __init__(self, folder):
        self.folder, self.notices = folder, []

    def load(self, name, content, **settings):
        path = self.folder / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        self.notices.clear()
        flags = {} if name.endswith(("toml", "json")) else FLAGS
        return load(path, notify=self.notices.append, **{**flags, **settings})

    def refusal(self, name, content, **settings):
        with pytest.raises(InputError) as caught:
            self.load(name, content, **settings)
        assert caught.value.source == str(self.folder / name)
        return str(caught.value).replace(f"{caught.value.source}: ", "")

    @property
    def said(self):
        return "\n".join(self.notices)


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    return Files(tmp_path_factory.mktemp("files"))
