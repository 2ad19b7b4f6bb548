#!/usr/bin/env bash
# Test on the newest Python that spaCy has wheels for. Arguments go to pytest.
# Needs uv and micromamba.
. "$(dirname "$0")/common.sh"

make_python 3.15
install_package --python "$home/python/bin/python"
run_tests tests.txt "$home/python/bin/python"
