#!/usr/bin/env bash
# Predicts the duration of a New York taxi trip, in seconds.
source "$(dirname "$0")/common.sh"

distance='haversine(pickup_latitude, pickup_longitude, dropoff_latitude, dropoff_longitude)'

raw=$(upload "$DATA/nyc_taxi_trip_duration_sample.csv")
city=$(clean "$raw" <<<'{"where": "passenger_count > 0", "outliers": [
  {"column": "*_latitude", "min": 40.6, "max": 40.9}, {"column": "*_longitude", "min": -74.25, "max": -73.7}]}')
data=$(derive "city=$city" <<<"SELECT * FROM city
  QUALIFY abs($distance - avg($distance) OVER ()) <= stddev($distance) OVER () ORDER BY id")
echo "$(row_count "$data") of $(row_count "$raw") trips are left after cleaning"

for part in hour dayofweek; do
  step "Mean speed and total distance by $part"
  query "$data" "SELECT $part(pickup_datetime) AS $part, round(avg($distance / trip_duration * 3600), 1) AS kmh,
    round(sum($distance)) AS km FROM data GROUP BY 1 ORDER BY 1" | jq -c '.[]'
done

# The derived columns are part of the model, so its callers send raw values.
task=$(jq -n --arg km "$distance" '{
  target: "trip_duration", targetTransform: "log1p", metric: "rmsle", model: "taxi", errorRanges: [50, 200, 500, 5000],
  derived: {$km, hour: "hour(pickup_datetime)", weekday: "dayofweek(pickup_datetime)"},
  features: ["km", "hour", "weekday", "passenger_count", "*_latitude", "*_longitude",
    {columns: ["store_and_fwd_flag"], stages: [{type: "StringIndexer"}]}],
  stages: [{type: "MinMaxScaler"}]}')

step 'Models'
linear=$(run "$data" "$task" <<<'{"type": "train", "estimator": {"type": "LinearRegression"}}')
forest=$(run "$data" "$task" <<<'{"type": "tune", "validation": {"folds": 3}, "candidates": [
  {"estimator": {"type": "RandomForestRegressor"}, "grid": {"maxDepth": [5, 10, 15], "numTrees": [10, 15, 20]}}]}')
# The GLM takes the target as it is, since its link is the logarithm.
glm=$(run "$data" "$(jq 'del(.targetTransform)' <<<"$task")" <<<'{"type": "tune",
  "validation": {"trainRatio": 0.8}, "candidates": [{"estimator": {"type": "GeneralizedLinearRegression",
    "params": {"link": "log"}}, "grid": {"family": ["poisson", "gamma"], "regParam": [0, 0.01]}}]}')
gbt=$(run "$data" "$task" <<<'{"type": "tune", "validation": {"trainRatio": 0.8}, "candidates": [
  {"estimator": {"type": "GBTRegressor", "params": {"maxIter": 100}}, "grid": {"maxDepth": [5, 8]}}]}')
for job in "$linear" "$forest" "$glm" "$gbt"; do report "$job" mse rmse mae r2 rmsle; done

step 'Test errors of the GBT, by range'
evaluation "$gbt" | jq -c '.errorRanges[]'

step 'Serving'
trip=$(predict_row "$gbt" <<<'{"pickup_datetime": "2016-03-14 17:24:55", "passenger_count": 1, "store_and_fwd_flag": "N",
  "pickup_latitude": 40.758, "pickup_longitude": -73.9855, "dropoff_latitude": 40.7309, "dropoff_longitude": -73.9973}')
check 'seconds from raw coordinates and a timestamp' "$(jq '.[0].prediction' <<<"$trip")" '. > 0'
scored=$(score "$gbt" "$raw" '{"keep": ["id"]}')
scored_csv "$scored" >"$OUT_DIR/taxi.csv"
check 'lines in taxi.csv' "$(wc -l <"$OUT_DIR/taxi.csv")" ". == $(row_count "$raw") + 1"

step 'RMSLE, recomputed in SQL from the scored rows'
scored=$(score "$gbt" "$data" '{"keep": ["trip_duration"]}')
recomputed=$(query "$(jq -r .result.datasetId <<<"$scored")" 'SELECT sqrt(avg(ln((1 + prediction) / (1 + trip_duration)) ^ 2)) AS rmsle FROM data')
check 'reported and recomputed RMSLE agree' "[$(metric "$scored" rmsle), $recomputed]" '.[0] - .[1][0].rmsle | fabs < 1e-9'

step 'With dropoff_datetime left in'
job=$(run "$data" <<<'{"type": "train", "target": "trip_duration", "model": "taxi-leaky", "ignore": ["id"],
  "estimator": {"type": "DecisionTreeRegressor"}}')
report "$job" rmsle
check 'a warning names dropoff_datetime' "$(warns "$job" target_leakage dropoff_datetime)"
