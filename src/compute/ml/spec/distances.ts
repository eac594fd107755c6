import { wordsOfName } from '../../../shared/spelling.js';
import { allRows, type Frame } from '../data/frame.js';
import { columnReference } from '../expressions/index.js';
import { deriveColumn } from './derived-columns.js';
import type { Experiment } from './experiment.js';
import { listOf } from '../../../shared/messages.js';

const MAX_LOCATIONS = 3;
const SAMPLE_ROWS = 1000;
const AXES = [
  { words: ['lat', 'latitude'], limit: 90 },
  { words: ['lon', 'lng', 'long', 'longitude'], limit: 360 },
];

/** Finds pairs of columns whose names differ only in a word for latitude or longitude, and whose values are in range. */
function locationsOf(names: readonly string[], frame: Frame): [string, string][] {
  const sample = frame.take(allRows(Math.min(SAMPLE_ROWS, frame.rowCount)));
  const [latitudes, longitudes] = AXES.map(({ words, limit }) => {
    const isOfAxis = (name: string): boolean =>
      wordsOfName(name).some((word) => words.includes(word)) &&
      sample.numbers(name).filter((value) => Math.abs(value) > limit).length <= sample.rowCount / 100;
    return new Map(
      names.filter(isOfAxis).map((name) => [
        wordsOfName(name)
          .filter((word) => !words.includes(word))
          .join(' '),
        name,
      ]),
    );
  });
  return [...latitudes].flatMap(([place, latitude]): [string, string][] => {
    const longitude = longitudes.get(place);
    return longitude === undefined ? [] : [[latitude, longitude]];
  });
}

/** Adds the haversine distance and the differences in latitude and longitude between each two locations in the features. */
export function withDistances(experiment: Experiment, frame: Frame): Experiment {
  const raw = new Set(frame.schema.map(({ name }) => name));
  const constrained = new Map(experiment.directions);
  const numeric = experiment.candidates[0].automatic.filter(
    ({ name, type }) => type === 'number' && raw.has(name) && !constrained.has(name),
  );
  const locations = locationsOf(
    numeric.map(({ name }) => name),
    frame,
  ).slice(0, MAX_LOCATIONS);
  const expressions = locations.flatMap((to, at) =>
    locations.slice(0, at).flatMap((from) => {
      const [lat1, lon1, lat2, lon2] = [...from, ...to].map(columnReference);
      const isGiven = experiment.derived.some(({ reads }) => [...from, ...to].every((name) => reads.includes(name)));
      return isGiven ? [] : [`haversine(${lat1}, ${lon1}, ${lat2}, ${lon2})`, `${lat2} - ${lat1}`, `${lon2} - ${lon1}`];
    }),
  );
  const derived = expressions
    .filter((text) => !experiment.columns.some(({ name }) => name === text))
    .map((text) => deriveColumn(text, text, numeric));
  if (derived.length === 0) return experiment;
  const columns = derived.map(({ name, type }) => ({ name, type, missing: 0, distinct: Infinity, isNamed: true }));
  return {
    ...experiment,
    derived: [...experiment.derived, ...derived],
    columns: [...experiment.columns, ...columns],
    candidates: experiment.candidates.map((candidate) => ({
      ...candidate,
      automatic: [...candidate.automatic, ...columns],
    })),
    warnings: [
      ...experiment.warnings,
      {
        code: 'distances_added',
        message: `Distances between the coordinates ${listOf(locations.flat())} were added as features.`,
      },
    ],
  };
}
