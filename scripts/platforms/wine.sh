#!/usr/bin/env bash
# Test on Windows' Python, under Wine. Arguments go to pytest.
# Needs uv, micromamba, and Debian's wine, wine64 and binutils-mingw-w64-x86-64.
. "$(dirname "$0")/common.sh"

export WINEPREFIX=$home/wine WINEDEBUG=-all
# Use Microsoft's C runtime, which comes with this Python, and not Wine's imitation of it.
export WINEDLLOVERRIDES="ucrtbase,msvcp140,vcruntime140,vcruntime140_1=n,b;mscoree,mshtml,winedbg.exe="

version=3.11  # later ones ask Windows about itself in a way that Wine 8 lacks
CONDA_OVERRIDE_WIN=10 make_python $version --platform win-64
install_package --python-platform x86_64-pc-windows-msvc --python-version $version \
  --target "$home/python/Lib/site-packages"
[ -d "$WINEPREFIX" ] || winecfg -v win10

# Extensions written in Rust take random numbers from a library that Wine 8 lacks. This one
# forwards their only call to an older function that does the same.
library=$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll
if [ ! -e "$library" ]; then
  printf 'EXPORTS\nProcessPrng = advapi32.SystemFunction036\n' > "$scratch/exports.def"
  x86_64-w64-mingw32-ld --shared --entry 0 -o "$library" "$scratch/exports.def"
fi

# Python needs its standard streams to be pipes here: Wine gives it no valid handle for a file.
: | run_tests tests.txt wine "$home/python/python.exe" 2>&1 | cat
