# Shared by the recipes, which source it. See docs/recipes.md.
set -euo pipefail
shopt -s inherit_errexit

DATA=${1:?"usage: $0 DATA_FOLDER"}
HERE=$(dirname "${BASH_SOURCE[0]}")
FITSERVE_URL=${FITSERVE_URL:-http://localhost:3000}
OUT_DIR=${OUT_DIR:-$(mktemp -d)}
mkdir -p "$OUT_DIR"
echo "Output files go to $OUT_DIR"

failed_checks=0
trap '((failed_checks == 0)) || exit 1' EXIT

step() { printf '\n== %s\n' "$1"; }

fail() {
  echo "error: $1" >&2
  exit 1
}

# api PATH [CURL_ARGUMENTS]: prints the reply, or stops with the server's message.
api() {
  local reply
  reply=$(curl -sS --fail-with-body ${ADMIN_API_KEY:+-H "Authorization: Bearer $ADMIN_API_KEY"} \
    "${@:2}" "$FITSERVE_URL/v1/$1") || fail "/v1/$1: $reply"
  printf '%s\n' "$reply"
}

# post PATH <JSON
post() { api "$1" -H 'content-type: application/json' --data-binary @-; }

# await JOB_ID: prints the job once it has succeeded.
await() {
  local job
  while true; do
    job=$(api "jobs/$1?wait=60")
    case $(jq -r .status <<<"$job") in
      queued | running) ;;
      succeeded) break ;;
      *) fail "job $1: $(jq -c '{status, error}' <<<"$job")" ;;
    esac
  done
  printf '%s\n' "$job"
}

# Reads a new dataset, and prints its id once it is ready.
ready() {
  local dataset
  dataset=$(cat)
  [[ $dataset ]] || exit 1
  await "$(jq -r .jobId <<<"$dataset")" >/dev/null
  jq -r .id <<<"$dataset"
}

# upload FILE [OPTIONS], clean DATASET <JSON, and derive NAME=DATASET... <SQL print the new dataset's id.
upload() { api "datasets${2:+?$2}" -F "file=@\"$1\"" | ready; }
clean() { post "datasets/$1/clean" | ready; }
derive() {
  jq -Rs '{sql: ., inputs: ($ARGS.positional | map(split("=") | {(.[0]): .[1]}) | add)}' --args "$@" |
    post datasets/derive | ready
}

# query DATASET SQL: prints the rows as a JSON array.
query() { jq -n --arg sql "$2" '{$sql}' | post "datasets/$1/query" | jq -c .items; }
row_count() { api "datasets/$1" | jq .rowCount; }

# run DATASET [JSON...] <JSON: merges the parts into one spec, and prints the finished job.
run() {
  local id
  id=$(jq --arg datasetId "$1" '. + ($ARGS.positional | add) + {$datasetId}' --jsonargs "${@:2}" | post jobs | jq -r .id)
  await "$id"
}

# The functions below take a finished JOB, as JSON.
metric() { jq ".result.metrics.$2" <<<"$1"; }
model_of() { jq -r '.result.model | "\(.name)@\(.version)"' <<<"$1"; }
evaluation() { api "runs/$(jq -r .result.runId <<<"$1")" | jq -c .evaluation; }
warns() { jq --arg code "$2" --arg text "${3:-}" 'any(.warnings[]; .code == $code and (.message | contains($text)))' <<<"$1"; }
leaderboard() { api "jobs/$(jq -r .id <<<"$1")/leaderboard"; }

# A jq definition for display.
ROUNDED='def rounded: walk(if type == "number" then . * 10000 | round / 10000 else . end);'

# report JOB METRIC...
report() {
  jq -r "$ROUNDED"'.result as $r
    | "\($r.estimator) on \($r.metricsOn) rows: \($ARGS.positional | map("\(.) \($r.metrics[.] | rounded)") | join(", "))",
      (.warnings[] | "  warning \(.code): \(.message)")' --args "${@:2}" <<<"$1"
}

# show_leaderboard JOB [ROWS]: shows only the parameters that a grid varied.
show_leaderboard() {
  leaderboard "$1" | jq -r --argjson rows "${2:-5}" --argjson searched "$(jq '[.spec.candidates[]?.grid // {} | keys[]]' <<<"$1")" \
    "$ROUNDED"'"rank\t\(.metric)\tdeviation\tfit seconds\testimator",
      (.items[:$rows][] | rounded | [.rank, .mean, .deviation, .fitSeconds, .estimator,
        (.params | with_entries(select(.key | IN($searched[]))) | tojson)] | @tsv)'
}

# predict_row JOB <JSON prints an array of one prediction.
predict_row() { jq '{rows: [.]}' | post "models/$(model_of "$1")/predict" | jq -c .predictions; }
first_row() { api "datasets/$1/rows?limit=1" | jq '.items[0]'; }

# score JOB DATASET [JSON] prints the finished score job, and scored_csv that job's rows.
score() { jq -n --arg model "$(model_of "$1")" '{type: "score", $model}' | run "${@:2}"; }
scored_csv() { api "datasets/$(jq -r .result.datasetId <<<"$1")/download"; }

# check LABEL VALUE [CONDITION]: VALUE is JSON, and CONDITION a jq test of it. A missing value fails.
check() {
  local verdict=ok
  if [[ $(jq ". != null and (${3:-. == true})" <<<"$2") != true ]]; then
    verdict=FAILED
    failed_checks=$((failed_checks + 1))
  fi
  printf '%-6s  %s: %s\n' "$verdict" "$1" "$(jq -c . <<<"$2")"
}
