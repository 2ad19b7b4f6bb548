#!/usr/bin/env bash
# Test with each dependency at the lower bound that pyproject.toml declares, those of the extras
# included. Only `teacher` has a script of its own.
# Arguments go to pytest. Needs uv.
. "$(dirname "$0")/common.sh"

python=$home/python/bin/python
uv venv --quiet --clear --python "$(command -v python3)" "$home/python"
# Later releases of weasel, which spaCy needs, bring typer-slim. That would overwrite typer's files.
echo "weasel<0.4.2" > "$scratch/constraints.txt"
install_package --python "$python" --resolution lowest-direct --requirements pyproject.toml \
  --extra test --extra documents --extra dask --extra experiments \
  --constraints "$scratch/constraints.txt"
run_tests quick-tests.txt "$python"
