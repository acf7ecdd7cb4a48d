#!/usr/bin/env bash
# Installs what the Node.js and Java example clients need. For Debian, as root.
set -euo pipefail
cd "$(dirname "$0")/../examples/clients"

mapfile -t packages < java/debian-packages.txt
command -v npm > /dev/null || packages+=(nodejs npm)
if ! dpkg --status "${packages[@]}" > /dev/null 2>&1; then
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends "${packages[@]}"
fi
cd node
npm install --no-audit --no-fund --ignore-scripts
