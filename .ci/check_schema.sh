#!/usr/bin/env bash
# Lints the schema, and fails on any change that would break a client of the baseline.
# With --refresh it first makes today's schema the baseline: do that for each release.
set -euo pipefail
cd "$(dirname "$0")/../proto"

if [[ ${1:-} == --refresh ]]; then
  buf build --exclude-source-info --output baseline.binpb
fi
buf lint
buf breaking --against baseline.binpb
