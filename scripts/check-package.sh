#!/usr/bin/env bash
# Installs the package in an empty folder, then trains and predicts with its CLI and fetches a report with its Node client.
# Usage: scripts/check-package.sh pack|git    With git, only committed files are installed.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
folder=$(mktemp -d)
trap 'kill $(jobs -p) 2>/dev/null && wait; rm -rf "$folder"' EXIT
cd "$folder"

case ${1:-} in
  pack) source=./$(npm pack --silent "$root") ;;
  git) source=git+file://$root ;;
  *) echo "usage: $0 pack|git" >&2 && exit 2 ;;
esac
echo '{"type": "module"}' >package.json
ONNXRUNTIME_NODE_INSTALL=skip npm install --no-audit --no-fund --loglevel=error "$source"
PATH=$folder/node_modules/.bin:$PATH

PORT=0 LOG_LEVEL=warn fitserve >server.log &
until grep -q 'is ready' server.log; do kill -0 $! && sleep 0.2 || exit 1; done
FITSERVE_URL=$(grep -o 'http://[0-9.:]*' server.log | head -n 1)
export FITSERVE_URL
sample=node_modules/fitserve/examples/synthetic-pumps.csv

fitserve train "$sample" --target failed --model pumps --seconds 3
[[ $(fitserve predict pumps "$sample" | wc -l) == $(wc -l <"$sample") ]]
curl -fsS -o /dev/null "$FITSERVE_URL/"
[[ -f node_modules/fitserve/dist/clients/node/generated/api.d.ts ]]
node --input-type=module --eval "
  import { createClient, unwrap } from 'fitserve';
  const client = createClient({ url: process.env.FITSERVE_URL });
  const { jobId: id } = await unwrap(client.GET('/v1/models/{ref}', { params: { path: { ref: 'pumps' } } }));
  await unwrap(client.GET('/v1/jobs/{id}/report', { params: { path: { id } }, parseAs: 'text' }));"
echo "Installed from $1, it works."
