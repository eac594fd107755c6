#!/usr/bin/env bash
# Blends 5,000 models' probabilities for 20,000 rows. The data is synthetic, so DATA_FOLDER is not read.
source "$(dirname "$0")/common.sh"

step 'Synthetic data: 16,000 rows to learn from, and 4,000 to compare on'
node "$HERE/make-synthetic-blend.js" "$OUT_DIR"
train=$(upload "$OUT_DIR/synthetic-blend-train.csv")
held_out=$(upload "$OUT_DIR/synthetic-blend-test.csv")

step 'The blend'
job=$(run "$train" <<<'{"type": "tune", "target": "label", "model": "synthetic-blend", "metric": "logLoss",
  "split": {"test": 0}, "validation": {"trainRatio": 0.8},
  "candidates": [{"estimator": {"type": "LogisticRegression", "params": {"maxIter": 50}}, "grid": {"regParam": [1, 10]}}]}')
show_leaderboard "$job"

step 'Log loss on the held-out rows'
# The best column is chosen on these same rows, which favors it.
best=$(derive "t=$held_out" <<<"SELECT name, avg(-ln(if(label = 1, p, 1 - p))) AS loss
  FROM (UNPIVOT t ON COLUMNS('model_.*') INTO NAME name VALUE p) GROUP BY name ORDER BY loss LIMIT 1")
best=$(first_row "$best")
blend=$(metric "$(score "$job" "$held_out")" logLoss)
check "the blend beats the best column, $(jq -r '"\(.name) at \(.loss)"' <<<"$best")" "$blend" ". < $(jq .loss <<<"$best")"
