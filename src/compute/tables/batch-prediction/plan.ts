import { z } from 'zod';
import { holdsStrings } from '../../ml/data/frame.js';
import type { Warning } from '../../../shared/codes/codes.js';
import type { Contract } from '../../ml/onnx/contract.js';
import type { Label } from '../../ml/data/task.js';
import { answerOptionsSchema, checkAnswerOptions, type AnswerOptions } from '../../ml/runtime/answer-options.js';
import { clocksDiffer, matchColumns } from '../../ml/spec/column-choice.js';
import { listOf, quote } from '../../../shared/messages.js';
import { TableError } from '../errors.js';
import type { Reading, TableColumn } from '../table-schema.js';
import { centuryMayDiffer } from '../values/century.js';
import { numberRules, RowPacker, type ModelReading } from '../values/row-packer.js';
import { checkScales } from '../values/unit-scale.js';

export const batchPredictionOptionsSchema = z.strictObject({
  keep: z
    .array(z.string().min(1))
    .default([])
    .describe('Columns to copy into the result, before the prediction: names, or patterns with `*`.'),
  predictionColumn: z.string().trim().min(1).max(255).default('prediction'),
  probabilities: z.boolean().default(false).describe('Adds a column `probability_CLASS` for each class.'),
  strict: z
    .boolean()
    .default(false)
    .describe('Fails the job at an unseen category, a number far out of range or an unexpected gap.'),
  ...answerOptionsSchema.shape,
});
export type BatchPredictionOptions = z.output<typeof batchPredictionOptionsSchema>;

export const probabilityColumn = (label: Label): string => `probability_${String(label)}`;

export const BOUND_COLUMNS = ['lower', 'upper'];

/** The input and output columns of a batch prediction. Numbers are column positions in the input dataset. */
export interface BatchPredictionPlan {
  contract: Contract;
  reading: ModelReading;
  /** The position of each column in `reading.names`. */
  inputs: number[];
  kept: number[];
  target?: number;
  /** The column that weights the metrics. It is set only together with `target`. */
  weight?: number;
  /** The classes whose probabilities are in the result. */
  shownClasses: Label[];
  /** The names of the result's columns. */
  names: string[];
  isStrict: boolean;
  /** A plan that 0.1.0 stored has none. */
  asked?: AnswerOptions;
  warnings: Warning[];
}

/**
 * Warns of columns that the input dataset parsed differently from the training file. The original text is lost at
 * upload, so the model's own parsing rules cannot be applied to them.
 */
function readingWarnings(columns: readonly TableColumn[], { signature }: Contract, reading: ModelReading): Warning[] {
  const byName = new Map(columns.map((column) => [column.name, column]));
  const hasLostSpelling = ({ type, missing, reading: own }: TableColumn, { nullValues }: Reading): boolean =>
    !holdsStrings(type) || (missing > 0 && own.nullValues.some((word) => !nullValues.includes(word)));
  const hasOtherRule = ({ reading: own }: TableColumn, trained: Reading): boolean =>
    clocksDiffer(own.offsets, trained.offsets) ||
    centuryMayDiffer(own, trained) ||
    (['decimal', 'dateOrder'] as const).some((rule) => own[rule] && trained[rule] && own[rule] !== trained[rule]);
  const differing = (
    inputs: readonly { name: string }[],
    rules: readonly Reading[],
    differs: typeof hasOtherRule,
  ): string[] =>
    inputs.flatMap(({ name }, at) => {
      const column = byName.get(name);
      return column && column.distinct > 0 && differs(column, rules[at]) ? [name] : [];
    });
  const names = [
    ...new Set([
      ...differing(signature.numbers, reading.numbers, hasOtherRule),
      ...differing(signature.strings, reading.strings, hasLostSpelling),
    ]),
  ];
  const message = `This dataset read ${listOf(names)} by other rules than the training file did: as another type, or with other marks, date order, century, offsets or words for missing. If that is not how they are written, upload it with types=*:text to leave the reading to the model.`;
  return names.length > 0 ? [{ code: 'read_differently', message }] : [];
}

function scaleWarnings(columns: readonly TableColumn[], contract: Contract, reading: ModelReading): Warning[] {
  const trainedAs = numberRules(contract, reading);
  const scaled = columns.flatMap(({ name, reading: given }) => {
    const trained = trainedAs.get(name);
    return trained ? [{ name, given, trained }] : [];
  });
  return checkScales('the dataset', scaled);
}

/** Resolves a batch prediction's columns. Throws a user error if one is missing or the options do not fit the model. */
export function planBatchPrediction(
  columns: readonly TableColumn[],
  options: BatchPredictionOptions,
  contract: Contract,
  reading: ModelReading,
): BatchPredictionPlan {
  const all = columns.map(({ name }) => name);
  const inputs = new RowPacker(contract.signature, reading).locate(all, 'The dataset');
  if (options.probabilities && !contract.classes)
    throw new TableError('invalid_parameter', 'probabilities: a regression model has none. Leave it out.');
  const asked = answerOptionsSchema.parse(options);
  checkAnswerOptions(asked, contract);
  const kept = matchColumns('keep', options.keep, columns).map(({ name }) => name);
  const shownClasses = (options.probabilities && contract.classes) || [];
  const names = [
    ...kept,
    options.predictionColumn,
    ...shownClasses.map(probabilityColumn),
    ...(asked.interval ? BOUND_COLUMNS : []),
  ];
  const repeated = names.find((name, at) => names.indexOf(name) !== at);
  if (repeated !== undefined)
    throw new TableError(
      'duplicate_column',
      `The result would have two columns named ${quote(repeated)}. Change keep or predictionColumn.`,
    );
  const target = columns.findIndex(({ name, distinct }) => name === contract.target && distinct > 0);
  const weightName = target < 0 ? undefined : reading.weight?.name;
  const weight = columns.findIndex(({ name, distinct }) => name === weightName && distinct > 0);
  const warnings = [...scaleWarnings(columns, contract, reading), ...readingWarnings(columns, contract, reading)];
  if (weightName !== undefined && weight < 0) {
    const message = `The model's own metrics are weighted by ${quote(weightName)}, and these count every row alike. To weight them, add that column to the dataset.`;
    warnings.push({ code: 'metrics_unweighted', message });
  }
  return {
    contract,
    reading,
    inputs,
    kept: kept.map((name) => all.indexOf(name)),
    target: target < 0 ? undefined : target,
    weight: weight < 0 ? undefined : weight,
    shownClasses,
    names,
    isStrict: options.strict,
    asked,
    warnings,
  };
}
