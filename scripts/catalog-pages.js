// Builds docs/catalog.md and docs/spark-differences.md from the definitions that /v1/catalog serves.
import { describeCatalog } from '../dist/server/api/catalog/catalog.dto.js';
import { table } from './markdown.js';

const NOTICE = '<!-- Generated from the definitions in src/compute/ml by `npm run generate`. -->';
const TAKES = {
  strings: 'text',
  tokens: 'tokens',
  columns: 'numbers and categories',
  numbers: 'numbers',
  vector: 'a full vector',
};

const code = (value) => `\`${JSON.stringify(value)}\``;

function rangeOf({ minimum, exclusiveMinimum, maximum, exclusiveMaximum }) {
  const bounded = (bound) => bound !== undefined && Math.abs(bound) < 1e9;
  const bounds = [
    ['≥', minimum],
    ['>', exclusiveMinimum],
    ['≤', maximum],
    ['<', exclusiveMaximum],
  ].filter(([, bound]) => bounded(bound));
  return bounds.length > 0 ? ` ${bounds.map((pair) => pair.join(' ')).join(' and ')}` : '';
}

function valuesOf(schema) {
  if (schema.anyOf) return [...new Set(schema.anyOf.map(valuesOf))].join(', or ');
  if (schema.enum || 'const' in schema) return (schema.enum ?? [schema.const]).map(code).join(', ');
  if (schema.type === 'array') return `list of ${valuesOf(schema.items)}`;
  return schema.type + rangeOf(schema);
}

function defaultOf(name, schema, { required = [] }) {
  if (required.includes(name)) return 'required';
  return 'default' in schema ? code(schema.default) : '';
}

function section({ type, description, params }, extra) {
  const rows = Object.entries(params.properties).map(([name, schema]) => [
    `\`${name}\``,
    valuesOf(schema),
    defaultOf(name, schema, params),
    schema.description,
  ]);
  const parameters =
    rows.length > 0 ? table(['parameter', 'values', 'default', 'meaning'], rows) : 'It has no parameters.';
  return `### ${type}\n\n${description} ${extra}\n\n${parameters}`;
}

export function catalogPage() {
  const { estimators, stages } = describeCatalog();
  return `${[
    NOTICE,
    '# Catalog',
    '`GET /v1/catalog` gives the same with JSON Schemas. [Pipelines](pipelines.md) says how the parts fit together.',
    '## Estimators',
    ...estimators.map((estimator) => section(estimator, `For ${estimator.task}.`)),
    '## Stages',
    ...stages.map((stage) =>
      section(stage, `Takes ${TAKES[stage.takes]}, and gives ${stage.gives === 'strings' ? 'text' : stage.gives}.`),
    ),
  ].join('\n\n')}\n`;
}

export function differencesPage() {
  const { estimators, stages } = describeCatalog();
  const typesOf = new Map();
  for (const { type, differencesFromSpark } of [...estimators, ...stages]) {
    for (const difference of differencesFromSpark) typesOf.set(difference, [...(typesOf.get(difference) ?? []), type]);
  }
  const rows = [...typesOf].map(([difference, types]) => [types.join(', '), difference]);
  return `${[
    NOTICE,
    '# Differences from Spark',
    "Each estimator's and stage's own differences. [Porting from Spark](spark.md) has those of the pipeline as a whole.",
    table(['of', 'difference'], rows),
  ].join('\n\n')}\n`;
}
