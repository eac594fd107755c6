import { stageNamed } from '../catalog.js';
import { isTemporal, type ColumnSchema } from '../data/frame.js';
import type { EstimatorDefinition } from '../estimators/estimator.js';
import { columnReference } from '../expressions/index.js';
import type { Component, DerivedColumn, FeatureGroup, GroupColumn } from '../pipeline/pipeline-spec.js';
import { MAX_INDICATORS } from '../pipeline/conversions.js';
import { WORD_PATTERN } from '../stages/text/index.js';
import type { ColumnSummary } from './column-choice.js';
import { deriveColumn } from './derived-columns.js';
import { tagPattern, type StringContent } from './string-content.js';

export interface AutomaticColumn extends ColumnSummary {
  /** A column that the job names is kept even if it is constant or id-like. */
  isNamed: boolean;
  /** Screening sets this for strings that have a structure. */
  content?: StringContent;
}

type Encoding = EstimatorDefinition['encoding'];

/** What a trial adds to the usual encoding. `trialEncodingSchema` describes the fields. */
interface Extras {
  generated?: number;
  characters?: boolean;
  textScores?: boolean;
  /** Columns whose target statistics the trial adds itself. Trees do not get their codes, on which they overfit. */
  summarized?: readonly AutomaticColumn[];
}

/** A column with more categories than this also gets a target encoding. */
const MAX_CATEGORIES: Record<Encoding, number> = { codes: 255, indicators: MAX_INDICATORS };
/** Target encoding gives a column for each class. */
export const MAX_ENCODED_CLASSES = 30;
/** With fewer texts than this, minDF = 2 would drop most words. */
const MANY_TEXTS = 200;
/** Beside a text's scores, trees get this many of its commonest words, whose interactions a linear score misses. */
const KEPT_WORDS = 300;

/** The calendar features of a date. A linear model gets the trend from the date itself, and one-hot encodes each cycle. */
const DATE_PARTS: Record<Encoding, string[]> = {
  codes: ['year', 'month', 'day', 'dayofweek', 'hour'],
  indicators: ['month', 'dayofweek', 'hour'],
};

/** A linear model gets an indicator for each time of day if there are at most this many, as in a timetable. */
const MAX_TIME_SLOTS = 100;
const MAX_HOSTS = 10_000;
/** Matches what surrounds the host in a URL or an e-mail address. */
const AROUND_HOST = String.raw`[a-z][a-z\d+.-]*://(?:www\.)?|www\.|[^/@]*@|[/?#:].*`;

export const stage = (type: string, params = {}): Component => ({
  type,
  params: stageNamed(type).params.parse(params),
});

function textGroups(
  { name, type, distinct }: ColumnSummary,
  encoding: Encoding,
  { characters, textScores }: Extras,
): FeatureGroup[] {
  const group = (...stages: Component[]): FeatureGroup => ({ columns: [{ name, type }], stages });
  const minDF = distinct >= MANY_TEXTS ? 2 : 1;
  const words = stage('RegexTokenizer', { pattern: WORD_PATTERN, gaps: false });
  const wordPairs = encoding === 'indicators' || textScores ? [stage('NGram', { minN: 1, n: 2 })] : [];
  const weighting = [
    stage('CountVectorizer', { minDF, sublinear: true }),
    stage('IDF'),
    stage('Normalizer'),
    ...(textScores ? [stage('LinearScorer')] : []),
  ];
  return [
    group(words, ...wordPairs, ...weighting),
    ...(characters ? [group(stage('CharacterNGram'), ...weighting)] : []),
    ...(textScores && encoding === 'codes'
      ? [group(words, stage('CountVectorizer', { minDF, vocabSize: KEPT_WORDS }))]
      : []),
  ];
}

/** The groups for the parts of a column's cells: its time of day, its tags, or its host and words. */
function contentGroups({ name, type, distinct, content }: AutomaticColumn, encoding: Encoding): FeatureGroup[] {
  const group = (...stages: Component[]): FeatureGroup => ({ columns: [{ name, type }], stages });
  const present = (params: object): Component => stage('CountVectorizer', { binary: true, ...params });
  switch (content?.kind) {
    case undefined:
      return [];
    case 'time': {
      const slots = (wholeHours: boolean) => group(stage('TimeOfDay', { wholeHours }), stage('StringIndexer'));
      const cycle = distinct <= MAX_TIME_SLOTS ? [slots(true), slots(false)] : [slots(true)];
      return [group(stage('TimeOfDay')), ...(encoding === 'indicators' ? cycle : [])];
    }
    case 'tags': {
      const tags = stage('RegexTokenizer', { pattern: tagPattern(content.delimiter), gaps: false });
      return [group(tags, present({ minDF: distinct >= MANY_TEXTS ? 2 : 1 }))];
    }
    case 'address': {
      const words = group(stage('RegexTokenizer', { pattern: WORD_PATTERN, gaps: false }), present({ minDF: 2 }));
      const host = group(stage('RegexTokenizer', { pattern: AROUND_HOST }), present({ vocabSize: MAX_HOSTS }));
      return content.hasHost ? [host, words] : [words];
    }
  }
}

/** Returns whether a column is also encoded as its type says, and not only by the parts of its cells. */
export function isEncodedByType({ type, content }: Pick<AutomaticColumn, 'type' | 'content'>): boolean {
  if (content?.kind === 'address') return type === 'category' && content.repeats;
  return !content || (content.kind === 'tags' && !content.isSet);
}

function dateParts(
  column: ColumnSchema,
  encoding: Encoding,
  taken: ReadonlySet<string>,
): (DerivedColumn & GroupColumn)[] {
  return DATE_PARTS[encoding]
    .filter((part) => (part !== 'hour' || column.type === 'timestamp') && !taken.has(`${part}(${column.name})`))
    .map((part) => ({
      ...deriveColumn(`${part}(${column.name})`, `${part}(${columnReference(column.name)})`, [column]),
      source: column.name,
    }));
}

/** The groups for columns that were given no stages. `taken` holds the names that are in use. */
export function encodeAutomatically(
  automatic: readonly AutomaticColumn[],
  { encoding, outputCount, taken }: { encoding: Encoding; outputCount: number; taken: ReadonlySet<string> },
  extras: Extras = {},
): { derived: DerivedColumn[]; groups: FeatureGroup[] } {
  const columns = automatic.filter(isEncodedByType);
  const parts = columns.filter(({ type }) => isTemporal(type)).flatMap((column) => dateParts(column, encoding, taken));
  const unsummarized = columns.filter((column) => column.type !== 'category' || !extras.summarized?.includes(column));
  const direct = (encoding === 'codes' ? unsummarized : columns).filter(({ type }) => type !== 'text');
  const manyValued = unsummarized.filter(
    ({ type, distinct }) => type === 'category' && distinct > MAX_CATEGORIES[encoding],
  );
  const groups: FeatureGroup[] = [
    { columns: direct, stages: extras.generated ? [stage('NumberCombiner', { count: extras.generated })] : [] },
    { columns: parts, stages: encoding === 'indicators' ? [stage('StringIndexer')] : [] },
    {
      columns: outputCount <= MAX_ENCODED_CLASSES ? manyValued : [],
      stages: [stage('TargetEncoder', { smoothing: 10 })],
    },
    ...columns.filter(({ type }) => type === 'text').flatMap((column) => textGroups(column, encoding, extras)),
    ...automatic.flatMap((column) => contentGroups(column, encoding)),
  ];
  return { derived: parts, groups: groups.filter((group) => group.columns.length > 0) };
}
