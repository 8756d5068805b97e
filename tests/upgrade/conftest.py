import pytest

from builds import build_release, build_tree, released_commits
from harness import REPOSITORY

pytest.register_assert_rewrite("home", "released_home", "surface")


@pytest.fixture(scope="session")
def current():
    return build_tree(REPOSITORY)


@pytest.fixture(scope="session", params=released_commits(), ids=lambda commit: commit[:7])
def release(request):
    return build_release(request.param)
