#!/usr/bin/env bash
# Tells whether a tweet is about a real disaster.
source "$(dirname "$0")/common.sh"

data=$(upload "$DATA/disaster_tweets_train.csv")
check 'rows read' "$(row_count "$data")" '. == 7613'

# task STAGES: the stages follow those that turn a tweet into words.
task() {
  jq '{type: "tune", target: "target", features: ["text"], balance: "undersample", validation: {folds: 5},
    stages: ([{type: "RegexRemover", params: {pattern: "\\d+"}}, {type: "RegexTokenizer", params: {pattern: "\\W"}},
      {type: "StopWordsRemover"}] + .)}' <<<"$1"
}

step 'HashingTF and logistic regression'
linear=$(run "$data" "$(task '[{"type": "HashingTF"}]')" <<<'{"model": "tweets", "candidates": [
  {"estimator": {"type": "LogisticRegression"}, "grid": {"regParam": [0.001, 0.01, 0.1, 1], "standardization": [true, false]}}]}')
show_leaderboard "$linear"
report "$linear" areaUnderROC accuracy f1
check 'ROC area is at least 0.84' "$(metric "$linear" areaUnderROC)" '. >= 0.84'

step 'CountVectorizer and a random forest'
forest=$(run "$data" "$(task '[{"type": "CountVectorizer", "params": {"vocabSize": 10000, "minDF": 5}}]')" <<<'{
  "model": "tweets-forest", "candidates": [
    {"estimator": {"type": "RandomForestClassifier", "params": {"numTrees": 50}}, "grid": {"maxDepth": [10, 30]}}]}')
report "$forest" areaUnderROC accuracy f1

step 'Submission'
unlabeled=$(upload "$DATA/disaster_tweets_test.csv")
scored_csv "$(score "$linear" "$unlabeled" '{"keep": ["id"], "predictionColumn": "target"}')" >"$OUT_DIR/tweets.csv"
check 'lines in tweets.csv' "$(wc -l <"$OUT_DIR/tweets.csv")" '. == 3264'
