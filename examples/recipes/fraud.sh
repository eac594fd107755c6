#!/usr/bin/env bash
# Finds fraud among card payments.
source "$(dirname "$0")/common.sh"

data=$(upload "$DATA/creditcard_fraud_sample.csv")
task='{"type": "tune", "target": "Class", "model": "fraud", "features": ["V*"], "balance": "undersample",
  "stages": [{"type": "MinMaxScaler"}, {"type": "PCA", "params": {"k": 9}}], "validation": {"folds": 3}}'

# search CANDIDATE METRIC: leaves the finished job in $job.
search() {
  step "$(jq -r .estimator.type <<<"$1")"
  job=$(run "$data" "$task" <<<"{\"metric\": \"$2\", \"candidates\": [$1]}")
  show_leaderboard "$job"
  report "$job" areaUnderROC precision recall
  evaluation "$job" | jq -c '{classes, confusionMatrix}'
  check "the best parameters are the winner's" \
    "$(leaderboard "$job" | jq --argjson job "$job" '.items | max_by(.mean).mean as $top
      | any(.[]; .mean == $top and .params == $job.result.bestParams)')"
}

# A threshold does not change the ROC area, so F1 chooses among thresholds.
search '{"estimator": {"type": "LinearSVC"}, "grid": {"threshold": [-0.5, 0, 0.5], "maxIter": [10, 100]}}' f1
search '{"estimator": {"type": "LogisticRegression"}, "grid": {"threshold": [0.3, 0.5, 0.7], "maxIter": [10, 100]}}' f1
search '{"estimator": {"type": "RandomForestClassifier"},
  "grid": {"maxDepth": [3, 7, 9], "numTrees": [40, 60, 80], "PCA.k": [3, 6, 9]}}' areaUnderROC

check 'each k has its own best ROC area' \
  "$(leaderboard "$job" | jq '.items | group_by(.params["PCA.k"]) | map({k: .[0].params["PCA.k"], best: (map(.mean) | max)})')" \
  'map(.best) | unique | length == 3'

counts=$(evaluation "$job" | jq .classCounts)
share=$(query "$data" 'SELECT avg(Class) AS share FROM data' | jq '.[0].share')
check 'fitted rows are 50:50' "$(jq .fitted <<<"$counts")" '.[0] == .[1]'
check "test rows keep the file's share of fraud, $share" "$(jq '.test | .[1] / add' <<<"$counts")" ". - $share | fabs < 0.001"
first_row "$data" | predict_row "$job"
