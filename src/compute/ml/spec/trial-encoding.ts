import { isTemporal, type ColumnSchema } from '../data/frame.js';
import { columnReference } from '../expressions/index.js';
import type { Component, DerivedColumn, FeatureGroup } from '../pipeline/pipeline-spec.js';
import { encodeAutomatically, MAX_ENCODED_CLASSES } from './automatic-encoding.js';
import type { ColumnSummary } from './column-choice.js';
import { deriveColumn } from './derived-columns.js';
import type { AutomaticColumn } from './feature-choice.js';

/** Trees split on up to this many codes directly. More than that overfit, so they get only a target encoding. */
const MAX_SPLIT_CODES = 64;
/** The most frequent codes get an indicator each. A column with more also gets a target encoding. */
const MAX_CODE_INDICATORS = 5000;
const TARGET_ENCODING: Component = { type: 'TargetEncoder', params: { smoothing: 3 } };
const AS_CATEGORIES: Component = { type: 'StringIndexer', params: {} };
const AS_INDICATORS: Component = {
  type: 'OneHotEncoder',
  params: { maxCategories: MAX_CODE_INDICATORS, dropLast: false },
};

const [HOUR, DAY, YEAR] = [3600, 86_400, 365.25 * 86_400];
const HARMONICS = [1, 2, 3];
/** The parts of a date that repeat, and their periods in seconds. */
const PERIODS = { hour: 24 * HOUR, dayofweek: 7 * DAY, day: 31 * DAY, month: YEAR };

/** How one trial of the automatic mode departs from the automatic encoding. */
export interface TrialEncoding {
  /** Whole-number columns that are encoded as categories. They are quantities as well, unless they are `omitted`. */
  categories?: string[];
  /** Columns that do not get their usual encoding. */
  omitted?: string[];
  /** The names of the cycles that replace the usual calendar features. */
  cycles?: string[];
}

/** A seasonal pattern that a linear model can add to the trend of a date. */
export interface Cycle {
  name: string;
  periodSeconds: number;
  /** A smooth cycle's terms are Fourier terms. Any other has one term, whose values are categories. */
  isSmooth: boolean;
  terms: DerivedColumn[];
}

export function cyclesOf(column: ColumnSchema): Cycle[] {
  if (!isTemporal(column.type)) return [];
  const reference = columnReference(column.name);
  const parts = Object.entries(PERIODS).map(([part, periodSeconds]) => {
    const name = `${part}(${column.name})`;
    return { name, periodSeconds, isSmooth: false, terms: [deriveColumn(name, `${part}(${reference})`, [column])] };
  });
  const name = `yearly(${column.name})`;
  const terms = HARMONICS.flatMap((harmonic) =>
    ['sin', 'cos'].map((wave) => {
      const text = `${wave}(${(2 * Math.PI * harmonic * DAY) / YEAR} * dayofyear(${reference}))`;
      return deriveColumn(`${wave}${harmonic}(${name})`, text, [column]);
    }),
  );
  return [...parts, { name, periodSeconds: YEAR, isSmooth: true, terms }];
}

type Context = Parameters<typeof encodeAutomatically>[1];

function stagesForCodes({ distinct }: ColumnSummary, { encoding, outputCount }: Context): Component[] {
  const [direct, limit] =
    encoding === 'codes' ? [AS_CATEGORIES, MAX_SPLIT_CODES] : [AS_INDICATORS, MAX_CODE_INDICATORS];
  if (outputCount > MAX_ENCODED_CLASSES) return [direct];
  if (encoding === 'codes') return distinct > limit ? [TARGET_ENCODING] : [direct, TARGET_ENCODING];
  return distinct > limit ? [direct, TARGET_ENCODING] : [direct];
}

/** The automatic encoding of `columns`, with a trial's departures from it. */
export function encodeForTrial(
  columns: readonly AutomaticColumn[],
  { categories = [], omitted = [], cycles }: TrialEncoding,
  context: Context,
): { derived: DerivedColumn[]; groups: FeatureGroup[] } {
  const kept = columns.filter(({ name }) => !omitted.includes(name));
  // A date that passes as a number gets no calendar features.
  const usual = encodeAutomatically(
    cycles ? kept.map((column) => (isTemporal(column.type) ? { ...column, type: 'number' } : column)) : kept,
    context,
  );
  const codes = columns
    .filter(({ name }) => categories.includes(name))
    .flatMap((column) => stagesForCodes(column, context).map((stage) => ({ columns: [column], stages: [stage] })));
  const seasons = (cycles?.length ? kept : []).flatMap((column) =>
    cyclesOf(column)
      .filter(({ name }) => cycles?.includes(name))
      .map(({ isSmooth, terms }) => ({
        columns: terms.map((term) => ({ ...term, source: column.name })),
        stages: isSmooth ? [] : [AS_CATEGORIES],
      })),
  );
  return {
    derived: [...usual.derived, ...seasons.flatMap((group) => group.columns)],
    groups: [...usual.groups, ...codes, ...seasons],
  };
}
