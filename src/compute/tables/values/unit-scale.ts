// Brings a column's numbers to the unit and scale that a model was trained on.
import type { Warning } from '../../../shared/codes/codes.js';
import { quote } from '../../../shared/messages.js';
import { aboutColumns } from '../column-warning.js';
import { TableError } from '../errors.js';
import type { Reading, TableColumn } from '../table-schema.js';
import { fitsUnit } from './units.js';

export type Scale = Pick<Reading, 'unit' | 'fraction'>;

/** Returns the scale of a column with this entry in `TableSource.ownUnits`. */
export function scaleOfOwnUnit(unit: string | undefined): Scale {
  return unit === undefined ? {} : { unit, ...(unit === '%' && { fraction: true }) };
}

export function unitsClash(given: Scale, trained: Scale): boolean {
  return given.unit !== undefined && trained.unit !== undefined && !fitsUnit(given.unit, trained.unit);
}

/** Returns what turns the given numbers into the trained ones. A column without a unit is taken to need nothing. */
export function scaleFactor(given: Scale, trained: Scale): number {
  if (given.unit !== '%' || trained.unit !== '%') return 1;
  return (given.fraction ? 100 : 1) / (trained.fraction ? 100 : 1);
}

/** Rounds the product to the 15 digits of a spreadsheet, so that 0.07 becomes exactly 7. */
export function rescale(value: number, factor: number): number {
  return factor === 1 ? value : Number((value * factor).toPrecision(15));
}

export function describeScale({ unit = 'no unit', fraction }: Scale): string {
  return unit === '%' ? `percent (12% as ${fraction ? 0.12 : 12})` : unit;
}

export function unitMismatch(subject: string, given: Scale, trained: Scale): TableError {
  const [own, wanted] = [given, trained].map(({ unit }) => quote(unit));
  return new TableError(
    'unit_mismatch',
    `${subject} is in ${own}, but in ${wanted} in training. Convert it to ${wanted}.`,
  );
}

export interface ScaledColumn {
  name: string;
  given: Scale;
  trained: Scale;
}

/** Throws if a dataset's column has another unit than in training, and warns of those that change their scale. */
export function checkScales(dataset: string, columns: readonly ScaledColumn[]): Warning[] {
  const clash = columns.find(({ given, trained }) => unitsClash(given, trained));
  if (clash) throw unitMismatch(`Column ${quote(clash.name)} of ${dataset}`, clash.given, clash.trained);
  const namesOf = (holds: (column: ScaledColumn) => boolean) => [
    ...new Set(columns.filter(holds).map(({ name }) => name)),
  ];
  const converted = (factor: number, from: number, to: number) =>
    aboutColumns(
      'unit_converted',
      namesOf(({ given, trained }) => scaleFactor(given, trained) === factor),
      `${dataset} holds 12% as ${from} and the training data as ${to}, so the values were converted for the model. ` +
        "Predictions and metrics are on the model's scale.",
    );
  const unknown = aboutColumns(
    'read_differently',
    namesOf(({ given, trained }) => given.unit === '%' && !given.fraction && trained.unit === undefined),
    `${dataset} holds 12% as 12, and the training data had bare numbers. If those were fractions, divide by 100 first.`,
  );
  return [...converted(100, 0.12, 12), ...converted(0.01, 12, 0.12), ...unknown];
}

/** Works like `checkScales`, for the columns in `names` of a job's `split.testDatasetId`. */
export function checkTestScales(
  names: readonly string[],
  training: readonly TableColumn[],
  test: readonly TableColumn[],
): Warning[] {
  const [trained, given] = [training, test].map(
    (columns) => new Map(columns.map(({ name, reading }) => [name, reading])),
  );
  return checkScales(
    'the test dataset',
    names.map((name) => ({ name, given: given.get(name) ?? {}, trained: trained.get(name) ?? {} })),
  );
}
