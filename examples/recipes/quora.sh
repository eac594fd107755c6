#!/usr/bin/env bash
# Finds insincere questions, then trains the same pipeline on 1.3 million synthetic ones.
source "$(dirname "$0")/common.sh"

data=$(upload "$DATA/quora_insincere_21k.csv")
task='{"target": "target", "model": "quora", "features": ["question_text"], "stages": [
  {"type": "RegexRemover", "params": {"pattern": "\\p{P}"}}, {"type": "Tokenizer"},
  {"type": "StopWordsRemover", "params": {"extraStopWords": ["would", "could", "get", "one"]}},
  {"type": "HashingTF", "params": {"numFeatures": 262144}}, {"type": "IDF"}]}'

step 'A penalty so strong that every answer is 0'
job=$(run "$data" "$task" <<<'{"type": "train",
  "estimator": {"type": "LogisticRegression", "params": {"regParam": 0.3, "elasticNetParam": 0.8}}}')
report "$job" accuracy f1
check 'a warning says that it is no better than the baseline' "$(warns "$job" no_better_than_baseline)"

step 'A random forest'
job=$(run "$data" "$task" <<<'{"type": "train", "balance": "weights",
  "estimator": {"type": "RandomForestClassifier", "params": {"numTrees": 50, "maxDepth": 30}}}')
report "$job" areaUnderROC f1

step 'A tuned penalty and threshold'
job=$(run "$data" "$task" <<<'{"type": "tune", "metric": "f1", "candidates": [{
  "estimator": {"type": "LogisticRegression", "params": {"elasticNetParam": 0.05, "standardization": false}},
  "grid": {"regParam": [0.001, 0.003, 0.01], "threshold": [0.1, 0.15, 0.2, 0.3]}}]}')
show_leaderboard "$job"
report "$job" areaUnderROC precision recall f1
check 'F1 is at least 0.45' "$(metric "$job" f1)" '. >= 0.45'
predict_row "$job" <<<'{"question_text": "How do I learn to bake bread?"}'
winner=$(jq '.result | {type: .estimator, params: .bestParams}' <<<"$job")

for column in sincere insincere; do
  step "With $column left in"
  job=$(run "$data" <<<"{\"type\": \"train\", \"target\": \"target\", \"model\": \"quora-leaky\",
    \"features\": [\"question_text\", \"$column\"], \"estimator\": {\"type\": \"NaiveBayes\"}}")
  report "$job" f1
  check "a warning names $column" "$(warns "$job" target_leakage "$column")"
done

step '1.3 million synthetic questions'
node "$HERE/make-synthetic-questions.js" "$OUT_DIR"
large=$(upload "$OUT_DIR/synthetic-questions.csv")
check 'synthetic rows' "$(row_count "$large")" '. == 1300000'

# Prints each runner's peak memory in kB until the job ends, as a runner may be replaced right after it.
# A peak covers the runner's whole life, so it is an upper bound for this job.
watch_runners() {
  while kill -0 "$1" 2>/dev/null; do
    for runner in $(pgrep -P "$server" -f runner.main); do
      jq -R 'select(startswith("VmHWM")) | scan("[0-9]+") | tonumber' "/proc/$runner/status" 2>/dev/null || true
    done
    sleep 0.2
  done
}
server=
if [[ -d /proc && $FITSERVE_URL =~ //(localhost|127\.0\.0\.1):([0-9]+) ]]; then
  server=${FITSERVE_PID:-$(ss -Hltnp "sport = :${BASH_REMATCH[2]}" | jq -Rrn 'first(inputs | scan("pid=([0-9]+)")[0])' || true)}
fi

run "$large" "$task" <<<"{\"type\": \"train\", \"model\": \"synthetic-questions\", \"estimator\": $winner}" >"$OUT_DIR/quora-job.json" &
training=$!
peak=$(if [[ $server ]]; then watch_runners "$training"; fi | jq -s 'max // empty | . * 1024 / 1e6 | round')
wait "$training"
report "$(<"$OUT_DIR/quora-job.json")" areaUnderROC f1
if [[ $peak ]]; then
  check "the runner's peak memory is under 2,000 MB" "$peak" '. < 2000'
else
  echo 'skipped the memory check: it needs a local worker on Linux, and ss or FITSERVE_PID'
fi
