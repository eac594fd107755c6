#!/usr/bin/env bash
# Tells normal from abnormal reactor states by twelve sensors.
source "$(dirname "$0")/common.sh"

raw=$(upload "$DATA/nuclear_plants_small_dataset.csv")
data=$(clean "$raw" <<<'{"dropDuplicates": true, "dropNulls": true}')
echo "$(row_count "$data") of $(row_count "$raw") rows are left after cleaning"

step 'Statistics and box plot figures for each Status'
profile=$(api "datasets/$data/profile?by=Status")
jq -r "$ROUNDED"'"Status\tsensor\tmin\tmax\tmean\tmedian\tmode\tstddev\tlow\tq1\tq3\thigh\toutliers",
  (.groups[] | .value as $status | .columns[] | select(.type == "number") | rounded
    | [$status, .name, .min, .max, .mean, .median, .mode, .stddev, .whiskers.low, .q1, .q3, .whiskers.high, .whiskers.outliers]
    | @tsv)' <<<"$profile"

step 'Pearson matrix'
jq -r "$ROUNDED"'.correlation | [.matrix, .columns] | transpose[] | flatten | rounded | @tsv' <<<"$profile"
check 'correlations of the first sensor' "$(jq '.correlation.matrix[0][1:4]' <<<"$profile")" \
  'map(. * 1e8 | round) == [9523532, 22994307, 49979507]'

task='{"target": "Status", "positiveClass": "Abnormal", "model": "reactor", "split": {"test": 0.3}}'

# over_ten_seeds ESTIMATOR LEAST_ACCURACY
over_ten_seeds() {
  local jobs means
  jobs=$(for seed in {1..10}; do
    run "$data" "$task" <<<"{\"type\": \"train\", \"seed\": $seed, \"estimator\": $1}"
  done)
  step "$(jq -r .type <<<"$1"), seeds 1 to 10"
  evaluation "$(head -n 1 <<<"$jobs")" | jq -c '{classes, classCounts}'
  means=$(jq -s 'def mean(f): map(.result.metrics | f) | add / length;
    {error: mean(.errorRate), accuracy: mean(.accuracy), sensitivity: mean(.recall)}' <<<"$jobs")
  jq -c "$ROUNDED rounded" <<<"$means"
  check "mean accuracy is at least $2" "$(jq .accuracy <<<"$means")" ". >= $2"
}
over_ten_seeds '{"type": "DecisionTreeClassifier"}' 0.78
over_ten_seeds '{"type": "LinearSVC", "params": {"maxIter": 50}}' 0.71
over_ten_seeds '{"type": "MultilayerPerceptronClassifier", "params": {"layers": [12, 10, 5, 2]}}' 0.75

step 'Automatic tuning'
job=$(run "$data" "$task" <<<'{"type": "tune", "metric": "accuracy"}')
report "$job" errorRate accuracy recall
check 'accuracy is at least 0.91' "$(metric "$job" accuracy)" '. >= 0.91'
first_row "$data" | predict_row "$job"
