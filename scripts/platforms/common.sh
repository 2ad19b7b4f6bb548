# What the scripts in this folder share. Each keeps its environment in a folder of its own under
# $CRFCHUNK_PLATFORMS, and tests the working tree in it.
# shellcheck shell=bash
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/../.."

arguments=("$@")
home=${CRFCHUNK_PLATFORMS:-$HOME/.cache/crfchunk-platforms}/$(basename "$0" .sh)
mkdir -p "$home"
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
unset PYTHONPATH PYTHONDONTWRITEBYTECODE CRFCHUNK_DATA
export NUMBA_CACHE_DIR=$home/kernels  # two versions of numba would overwrite each other's files

# make_python VERSION [MICROMAMBA OPTION...]: put conda-forge's Python in $home/python.
make_python() {
  if [ ! -e "$home/has-python-$1" ]; then
    rm -rf "$home/python" "$home"/has-python-*
    micromamba create --yes --quiet --prefix "$home/python" --override-channels \
      --channel conda-forge "python=$1" "${@:2}"
    touch "$home/has-python-$1"
  fi
}

# install_package [UV OPTION...]: install the package with its dependencies and the tests', from
# wheels alone. It is built from a copy, since setuptools would reuse an earlier build's files.
install_package() {
  cp -R pyproject.toml README.md LICENSE spacy_crfchunk "$scratch"
  uv build --quiet --wheel "$scratch"
  uv pip install --quiet --only-binary :all: --reinstall-package spacy_crfchunk \
    "$(echo "$scratch"/dist/*.whl)[test,documents]" "$@"
}

# run_tests LIST COMMAND...: run pytest with the command that starts Python. It gets the script's
# arguments and, unless one of those names a test, the ones in the file LIST.
run_tests() {
  local listed argument
  mapfile -t listed < <(grep -v -e '^#' -e '^$' "scripts/platforms/$1")
  for argument in "${arguments[@]}"; do
    if [[ $argument == tests* ]]; then listed=(); fi
  done
  "${@:2}" -m pytest -p no:cacheprovider "${listed[@]}" "${arguments[@]}"
}
