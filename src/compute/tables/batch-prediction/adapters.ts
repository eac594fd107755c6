import type { KnownInput } from '../../ml/inputs/known-inputs.js';
import type { Reading, TableColumn } from '../table-schema.js';
import { yearMover } from '../values/century.js';
import { respeller } from '../values/respelling.js';
import { numberRules } from '../values/row-packer.js';
import { rescale, scaleFactor, type Scale } from '../values/unit-scale.js';
import type { BatchPredictionPlan } from './plan.js';

type Adapter = (stored: unknown) => unknown;

function rescaler({ reading }: TableColumn, trained: Scale): Adapter | undefined {
  const factor = scaleFactor(reading, trained);
  return factor === 1 ? undefined : (stored) => (typeof stored === 'number' ? rescale(stored, factor) : stored);
}

/** A stored date is in ISO 8601, so it starts with its year. */
function redater({ reading }: TableColumn, trained?: Reading): Adapter | undefined {
  const move = trained && yearMover(reading, trained);
  return (
    move &&
    ((stored) => (typeof stored === 'string' ? stored.replace(/^\d{4}/, (year) => String(move(+year))) : stored))
  );
}

/** Returns, by position, what turns a dataset's stored values into those that the training file would have given. */
export function columnAdapters(
  columns: readonly TableColumn[],
  { contract, reading }: BatchPredictionPlan,
  known: readonly KnownInput[],
): Map<number, Adapter | undefined> {
  const scales = numberRules(contract, reading);
  const categories = new Map<string, readonly unknown[] | undefined>(known.map(({ name, values }) => [name, values]));
  categories.set(contract.target, contract.classes ?? []);
  return new Map(
    columns.map((column, position) => [
      position,
      rescaler(column, scales.get(column.name) ?? {}) ??
        redater(column, scales.get(column.name)) ??
        respeller(column, categories.get(column.name) ?? []),
    ]),
  );
}
