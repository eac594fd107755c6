#!/usr/bin/env bash
# Predicts contacts between the residues of a protein. The sample is too small to judge accuracy.
source "$(dirname "$0")/common.sh"

# The full data has no header row, so the sample is sent in that form.
tail -n +2 "$DATA/ecbdl14_100rows.csv" >"$OUT_DIR/protein-no-header.csv"
names=$(head -n 1 "$DATA/ecbdl14_100rows.csv" | jq -Rr 'split(",") | map(@uri) | join(",")')
raw=$(upload "$OUT_DIR/protein-no-header.csv" "header=false&columns=$names")
check 'rows and columns read without a header' "$(api "datasets/$raw" | jq '[.rowCount, (.columns | length)]')" '. == [100, 632]'

data=$(clean "$raw" <<<'{"dropNulls": true, "select": ["PSSM_central_-1_I", "PSSM_central_0_I", "PSSM_central_1_I",
  "AA_freq_central_A", "AA_freq_central_D", "PredSS_central", "class"]}')

step 'Two settings each of four estimators'
job=$(run "$data" <<<'{"type": "tune", "target": "class", "model": "protein", "metric": "accuracy",
  "balance": "undersample", "split": {"test": 0.2}, "stages": [{"type": "VectorIndexer", "params": {"maxCategories": 4}}],
  "candidates": [
    {"estimator": {"type": "DecisionTreeClassifier"}, "grid": {"maxDepth": [3], "maxBins": [16]}},
    {"estimator": {"type": "DecisionTreeClassifier"}, "grid": {"maxDepth": [10], "maxBins": [64]}},
    {"estimator": {"type": "RandomForestClassifier"}, "grid": {"numTrees": [10, 50]}},
    {"estimator": {"type": "LinearSVC"}, "grid": {"regParam": [0.01, 0.1]}},
    {"estimator": {"type": "LogisticRegression", "params": {"elasticNetParam": 0.8}}, "grid": {"regParam": [0.01, 0.1]}}]}')
show_leaderboard "$job" 8
report "$job" accuracy
check 'entries with accuracy and fit time' \
  "$(leaderboard "$job" | jq '[.items[] | select(.mean != null and .fitSeconds != null)] | length')" '. == 8'
first_row "$data" | predict_row "$job"
