#!/usr/bin/env bash
# Predicts a phone owner's gender and age band. Devices and brands are real; events, apps and labels are synthetic.
source "$(dirname "$0")/common.sh"

people=$(upload "$DATA/talkingdata_gender_age_train.csv")
phones=$(upload "$DATA/talkingdata_phone_brand_device_model.csv")
devices=$(derive "people=$people" "phones=$phones" <<<'SELECT * FROM people JOIN phones USING (device_id)')
check 'rows in the device and brand join' "$(row_count "$devices")" '. == 74617'

step 'Features from synthetic events'
node "$HERE/make-synthetic-events.js" "$DATA/talkingdata_gender_age_train.csv" "$OUT_DIR"
events=$(upload "$OUT_DIR/synthetic-events.csv")
app_events=$(upload "$OUT_DIR/synthetic-app-events.csv")
app_labels=$(upload "$OUT_DIR/synthetic-app-labels.csv")
data=$(derive "devices=$devices" "events=$events" "app_events=$app_events" "app_labels=$app_labels" <<'SQL'
WITH apps AS (
  SELECT device_id, app_id, max(is_installed) AS installed, max(is_active) AS active
  FROM events JOIN app_events USING (event_id) GROUP BY ALL
), totals AS (
  SELECT device_id, sum(installed) AS installed_apps, sum(active) AS active_apps FROM apps GROUP BY ALL
), hours AS (
  SELECT device_id, hour("timestamp") AS busiest_hour FROM events GROUP BY 1, 2
  QUALIFY row_number() OVER (PARTITION BY device_id ORDER BY count(*) DESC, busiest_hour) = 1
), labels AS (
  SELECT device_id, 'category_' || label_id AS category FROM apps JOIN app_labels USING (app_id)
), categories AS (
  PIVOT labels ON category USING count(*) GROUP BY device_id
)
SELECT device_id, gender, phone_brand,
  CASE WHEN age <= 22 THEN 'to 22' WHEN age <= 26 THEN '23 to 26' WHEN age <= 28 THEN '27 to 28'
    WHEN age <= 32 THEN '29 to 32' WHEN age <= 38 THEN '33 to 38' ELSE 'from 39' END AS age_band,
  installed_apps, active_apps, busiest_hour, categories.* EXCLUDE (device_id)
FROM devices JOIN totals USING (device_id) JOIN hours USING (device_id) JOIN categories USING (device_id)
ORDER BY device_id
SQL
)
echo "$(row_count "$data") devices have events"

task=$(jq -n '{"FrequencySelector.share": [0.1, 0.3, 1]} as $share | {
  type: "tune", metric: "weightedF1", split: {test: 0.2, stratify: true}, validation: {trainRatio: 0.8},
  features: ["installed_apps", "active_apps", "busiest_hour",
    {columns: ["phone_brand"], stages: [{type: "OneHotEncoder", params: {maxCategories: 10}}]},
    {columns: ["category_*"], stages: [{type: "FrequencySelector"}]}],
  candidates: [
    {estimator: {type: "LinearSVC", params: {regParam: 0.01}}, grid: $share},
    {estimator: {type: "RandomForestClassifier", params: {maxDepth: 10}}, grid: $share},
    {estimator: {type: "LogisticRegression", params: {regParam: 0.01}}, grid: $share},
    {estimator: {type: "NaiveBayes"}, grid: $share}]}')

for target in gender age_band; do
  step "$target, from synthetic events"
  job=$(run "$data" "$task" <<<"{\"target\": \"$target\", \"model\": \"synthetic-$target\"}")
  show_leaderboard "$job" 12
  report "$job" weightedF1 accuracy
  first_row "$data" | predict_row "$job"
done

check 'F1 of LinearSVC on age bands differs by category share' "$(leaderboard "$job" |
  jq '[.items[] | select(.estimator == "LinearSVC") | {share: .params["FrequencySelector.share"], f1: .mean}]')" \
  'map(.f1 | numbers) | unique | length == 3'

step 'LinearSVC alone on the age bands'
job=$(run "$data" "$(jq '.candidates |= .[:1]' <<<"$task")" <<<'{"target": "age_band", "model": "synthetic-age-svm"}')
report "$job" weightedF1 accuracy
check 'classes that it serves' "$(first_row "$data" | predict_row "$job" | jq '.[0].probabilities | length')" '. == 6'
