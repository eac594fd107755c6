#!/usr/bin/env bash
# Predicts sale prices from 79 mixed columns, with no manual mapping.
source "$(dirname "$0")/common.sh"

# Tuned XGBoost scores this RMSLE on every fifth row, when it is fitted on the others.
peer=0.10891

all=$(upload "$DATA/house_prices_train.csv")
train=$(derive "houses=$all" <<<'SELECT * FROM houses WHERE Id % 5 <> 0')
held_out=$(derive "houses=$all" <<<'SELECT * FROM houses WHERE Id % 5 = 0')
task='{"target": "SalePrice", "targetTransform": "log1p", "ignore": ["Id"], "model": "house-prices", "split": {"test": 0}}'

step "Search, and the winner's error on the peer's test rows"
job=$(run "$train" "$task" <<<'{"type": "tune", "metric": "rmsle", "validation": {"folds": 5}, "candidates": [
  {"estimator": {"type": "LinearRegression", "params": {"elasticNetParam": 0.5}}, "grid": {"regParam": [0.003, 0.01, 0.03]}},
  {"estimator": {"type": "GBTRegressor", "params": {"maxIter": 600, "stepSize": 0.05, "maxBins": 255,
    "subsamplingRate": 0.8, "colsampleByTree": 0.5}}, "grid": {"maxDepth": [2, 3, 4]}}]}')
show_leaderboard "$job" 6
error=$(metric "$(score "$job" "$held_out")" rmsle)
check "RMSLE is within 5% of the peer's $peer" "$error" ". <= 1.05 * $peer"

step 'Submission, from the winner refitted on all rows'
job=$(jq '.result | {type: "train", estimator: {type: .estimator, params: .bestParams}}' <<<"$job" | run "$all" "$task")
unlabeled=$(upload "$DATA/house_prices_test.csv")
with_gaps() { api "datasets/$1" | jq '[.columns[] | select(.missing > 0).name]'; }
check 'columns with gaps in the test file only' "$({ with_gaps "$unlabeled" && with_gaps "$all"; } | jq -s '.[0] - .[1]')" 'length > 0'
scored_csv "$(score "$job" "$unlabeled" '{"keep": ["Id"], "predictionColumn": "SalePrice"}')" >"$OUT_DIR/house-prices.csv"
check 'houses with a positive price' "$(grep -c '^[0-9]*,[1-9]' "$OUT_DIR/house-prices.csv")" '. == 1459'
