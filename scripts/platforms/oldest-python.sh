#!/usr/bin/env bash
# Test on the oldest Python that the package supports. Arguments go to pytest.
# Needs uv and micromamba.
. "$(dirname "$0")/common.sh"

make_python "$(sed -n 's/^requires-python = ">=\(.*\)"/\1/p' pyproject.toml)"
install_package --python "$home/python/bin/python"
run_tests tests.txt "$home/python/bin/python"
