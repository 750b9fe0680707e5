"""The iterates are those that have been stored."""

import pytest
from digests import STORED, digests


@pytest.mark.plain_build
def test_no_iterate_has_changed(tmp_path):
    assert digests(tmp_path) == STORED.read_text(), "If that was meant, run `make digests`."
