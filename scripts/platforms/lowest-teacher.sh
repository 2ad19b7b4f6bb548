#!/usr/bin/env bash
# Test teaching with the lower bounds of the extra `teacher`. Arguments go to pytest.
# Needs uv and micromamba.
. "$(dirname "$0")/common.sh"

bound() { sed -n "s/^teacher = .*\"$1>=\([0-9.]*\)\".*/\1.0/p" pyproject.toml; }

# PyPI's builds of PyTorch bring gigabytes of CUDA, and conda-forge's does not.
python=$home/python/bin/python
make_python 3.12 "pytorch-cpu=$(bound torch)"
install_package --python "$python" "transformers==$(bound transformers)" "wordfreq==$(bound wordfreq)"
"$python" -m pytest -p no:cacheprovider tests/teaching "$@"
