#!/bin/bash
# Installs mrsocial on a node of an EMR 7 cluster: emr_bootstrap.sh PACKAGE FOLDER
# PACKAGE is a wheel or a source archive, as a path or an s3:// URI. FOLDER becomes a virtual environment.
set -euo pipefail

package=$1 folder=$2

# A stalled download must not keep the cluster, and its bill, running.
limited() { timeout 30m "$@"; }

# python3 is 3.9 on Amazon Linux 2023.
system_packages=(python3.11 python3.11-pip)
[[ $package == *.whl ]] || system_packages+=(python3.11-devel gcc)
limited sudo dnf install -y "${system_packages[@]}"

# Tasks run as another user.
umask 022
sudo install -d -m 755 -o "$(id -un)" "$folder"
python3.11 -m venv "$folder"

if [[ $package == s3://* ]]; then
    limited aws s3 cp "$package" "$folder/${package##*/}"
    package=$folder/${package##*/}
fi
# Always from the file: the name mrsocial on a package index would be someone else's.
limited "$folder/bin/python" -m pip install --no-cache-dir "$(realpath "$package")[emr,parquet,xlsx]"

# Fail now, not in the first task, if the kernels do not load here.
"$folder/bin/python" -c 'import mrsocial.jobs.graph'
