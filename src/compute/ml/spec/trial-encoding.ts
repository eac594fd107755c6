import { z } from 'zod';
import { holdsStrings, isTemporal, type ColumnSchema } from '../data/frame.js';
import { columnReference } from '../expressions/index.js';
import type { Component, DerivedColumn, FeatureGroup } from '../pipeline/pipeline-spec.js';
import { MAX_PAIRS } from '../stages/categorical/target-encoder.js';
import { MAX_COMBINATIONS } from '../stages/supervised/number-combiner.js';
import {
  encodeAutomatically,
  isEncodedByType,
  MAX_ENCODED_CLASSES,
  stage,
  type AutomaticColumn,
} from './automatic-encoding.js';
import type { ColumnSummary } from './column-choice.js';
import { deriveColumn } from './derived-columns.js';

/** Trees split on up to this many codes directly. More than that overfit, so they get only a target encoding. */
const MAX_SPLIT_CODES = 64;
/** The most frequent codes get an indicator each. A column with more also gets a target encoding. */
const MAX_CODE_INDICATORS = 5000;
/** Under `statistics`, a column with up to this many values keeps its codes. Its statistics would only add noise. */
const MAX_FEW_CATEGORIES = 16;
/** A whole-number column with at most this many values can be half of a pair. Codes may show their effect only there. */
const MAX_PAIRED_NUMBERS = 10_000;
const TARGET_ENCODING: Component = { type: 'TargetEncoder', params: { smoothing: 3 } };
const STATISTICS = { smoothing: 10, counts: true };
const AS_CATEGORIES: Component = { type: 'StringIndexer', params: {} };
const AS_INDICATORS: Component = {
  type: 'OneHotEncoder',
  params: { maxCategories: MAX_CODE_INDICATORS, dropLast: false },
};

const [HOUR, DAY, YEAR] = [3600, 86_400, 365.25 * 86_400];
const HARMONICS = [1, 2, 3];
/** The parts of a date that repeat, and their periods in seconds. */
const PERIODS = { hour: 24 * HOUR, dayofweek: 7 * DAY, day: 31 * DAY, month: YEAR };

const names = z.array(z.string().trim().max(1000)).max(10_000);

export const trialEncodingSchema = z
  .strictObject({
    categories: names.describe(
      'Whole-number columns that are encoded as categories. They are quantities as well, unless they are `omitted`.',
    ),
    omitted: names.describe('Columns that do not get their usual encoding.'),
    cycles: names.describe('The cycles that replace the usual calendar features, such as `month(day)`.'),
    generated: z
      .int()
      .min(0)
      .max(MAX_COMBINATIONS)
      .describe('Adds up to this many ratios, differences, products and sums of numeric columns.'),
    statistics: z
      .boolean()
      .describe(
        `Adds the mean target and the count of each category in columns of over ${MAX_FEW_CATEGORIES} values. Trees get them in place of the codes.`,
      ),
    pairs: z
      .int()
      .min(0)
      .max(MAX_PAIRS)
      .describe('Adds the mean target and the count for up to this many pairs of category or whole-number columns.'),
    characters: z.boolean().describe('Adds the character n-grams of each text.'),
    textScores: z
      .boolean()
      .describe(
        "Replaces each text's terms by a linear model's scores. Trees also get the counts of its commonest words.",
      ),
  })
  .partial()
  .describe('Departures from the automatic encoding of the columns that have no stages.');
export type TrialEncoding = z.output<typeof trialEncodingSchema>;

/** The fields of an encoding that add features. */
export type EncodingSwitch = 'generated' | 'statistics' | 'pairs' | 'characters' | 'textScores';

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

function stagesForCodes(
  { distinct }: ColumnSummary,
  { encoding, outputCount }: Context,
  isSummarized: boolean,
): Component[] {
  if (isSummarized) return encoding === 'codes' ? [] : [AS_INDICATORS];
  const [direct, limit] =
    encoding === 'codes' ? [AS_CATEGORIES, MAX_SPLIT_CODES] : [AS_INDICATORS, MAX_CODE_INDICATORS];
  if (outputCount > MAX_ENCODED_CLASSES) return [direct];
  if (encoding === 'codes') return distinct > limit ? [TARGET_ENCODING] : [direct, TARGET_ENCODING];
  return distinct > limit ? [direct, TARGET_ENCODING] : [direct];
}

/** The columns that the switches work on. */
function switchedColumns(columns: readonly AutomaticColumn[], { categories = [], omitted = [] }: TrialEncoding) {
  const kept = columns.filter((column) => !omitted.includes(column.name) && isEncodedByType(column));
  const coded = columns.filter(
    (column) => categories.includes(column.name) || (column.type === 'category' && kept.includes(column)),
  );
  const wholeNumbers = kept.filter(
    ({ type, distinct }) => type === 'boolean' || (type === 'integer' && distinct <= MAX_PAIRED_NUMBERS),
  );
  return {
    quantities: kept.filter(({ type, distinct }) => !holdsStrings(type) && distinct > 2),
    manyValued: coded.filter(({ distinct }) => distinct > MAX_FEW_CATEGORIES),
    pairable: [...new Set([...coded, ...wholeNumbers])],
    texts: kept.filter(({ type }) => type === 'text'),
  };
}

/** Tells which switches would change the features of `columns`, given the `categories` and `omitted` of an encoding. */
export function effectiveSwitches(
  columns: readonly AutomaticColumn[],
  outputCount: number,
  encoding: TrialEncoding = {},
): Record<EncodingSwitch, boolean> {
  const { quantities, manyValued, pairable, texts } = switchedColumns(columns, encoding);
  const encodesTarget = outputCount <= MAX_ENCODED_CLASSES;
  return {
    generated: quantities.length >= 2,
    statistics: encodesTarget && manyValued.length > 0,
    pairs: encodesTarget && pairable.length >= 2,
    characters: texts.length > 0,
    textScores: encodesTarget && texts.length > 0,
  };
}

/** The automatic encoding of `columns`, with a trial's departures from it. */
export function encodeForTrial(
  columns: readonly AutomaticColumn[],
  encoding: TrialEncoding,
  context: Context,
): { derived: DerivedColumn[]; groups: FeatureGroup[] } {
  const { categories = [], omitted = [], cycles } = encoding;
  const effective = effectiveSwitches(columns, context.outputCount, encoding);
  const asked = <Name extends EncodingSwitch>(name: Name) => (effective[name] ? encoding[name] : undefined);
  const { manyValued, pairable } = switchedColumns(columns, encoding);
  const summarized = asked('statistics') ? manyValued : [];
  const pairs = asked('pairs');
  const kept = columns.filter(({ name }) => !omitted.includes(name));
  // A date that passes as a number gets no calendar features.
  const usual = encodeAutomatically(
    cycles ? kept.map((column) => (isTemporal(column.type) ? { ...column, type: 'number' } : column)) : kept,
    context,
    { generated: asked('generated'), characters: asked('characters'), textScores: asked('textScores'), summarized },
  );
  const codes = columns
    .filter(({ name }) => categories.includes(name))
    .flatMap((column) =>
      stagesForCodes(column, context, summarized.includes(column)).map((own) => ({ columns: [column], stages: [own] })),
    );
  const statistics = [
    ...(summarized.length > 0 ? [{ columns: summarized, stages: [stage('TargetEncoder', STATISTICS)] }] : []),
    ...(pairs
      ? [{ columns: pairable, stages: [stage('TargetEncoder', { ...STATISTICS, pairs, singles: false })] }]
      : []),
  ];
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
    groups: [...usual.groups, ...codes, ...statistics, ...seasons],
  };
}
