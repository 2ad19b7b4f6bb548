#!/usr/bin/env bash
# Test on Linux for 64-bit ARM, under QEMU. Arguments go to pytest.
# Needs uv, micromamba, and Debian's qemu-user-static and libc6-arm64-cross.
. "$(dirname "$0")/common.sh"

version=3.12
make_python $version --platform linux-aarch64
install_package --python-platform aarch64-manylinux_2_28 --python-version $version \
  --target "$home/python/lib/python$version/site-packages"

# Python takes this launcher for its own executable, so the processes that it starts are emulated
# too. The processor is that of AWS's Graviton 2, which has NEON.
python=$home/python/bin/emulated-python
cat > "$python" <<LAUNCHER
#!/bin/sh
exec qemu-aarch64-static -cpu neoverse-n1 -L /usr/aarch64-linux-gnu -0 "$python" \\
  "$home/python/bin/python$version" "\$@"
LAUNCHER
chmod +x "$python"
run_tests emulated-tests.txt "$python"
