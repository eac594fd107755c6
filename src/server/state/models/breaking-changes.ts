import type { ColumnType } from '../../../compute/ml/data/frame.js';
import type { Contract } from '../../../compute/ml/onnx/contract.js';
import { numberRules } from '../../../compute/tables/values/row-packer.js';
import { describeScale, type Scale, scaleFactor, unitsClash } from '../../../compute/tables/values/unit-scale.js';
import type { Warning } from '../../../shared/codes/codes.js';
import { list, listOf, quote } from '../../../shared/messages.js';
import { fromJson, type ModelVersion } from '../../platform/database/rows.js';
import { DEFAULT_ALIAS, refOf } from './model-ref.js';

type Version = Pick<ModelVersion, 'name' | 'version' | 'contract' | 'reading'>;

/**
 * The types as which a column of each type can be read, without its callers' values being refused or losing their meaning.
 * Whole numbers and booleans still match as categories, but most fractions and dates would be unseen ones.
 */
const STILL_READ_AS: Record<ColumnType, readonly ColumnType[]> = {
  integer: ['integer', 'number', 'category'],
  number: ['integer', 'number'],
  boolean: ['boolean', 'category'],
  date: ['date', 'timestamp'],
  timestamp: ['date', 'timestamp'],
  category: ['category', 'text'],
  text: ['category', 'text'],
};

const typesOf = ({ signature: { numbers, strings } }: Contract): Map<string, ColumnType> =>
  new Map([...numbers, ...strings].map(({ name, type }) => [name, type]));

function inputChanges(before: Contract, after: Contract): string[] {
  const [sent, needed] = [typesOf(before), [...typesOf(after)]];
  const added = needed.map(([name]) => name).filter((name) => !sent.has(name));
  const retyped = needed.flatMap(([name, type]) => {
    const old = sent.get(name);
    return old && !STILL_READ_AS[old].includes(type) ? [`${quote(name)} as ${type} instead of ${old}`] : [];
  });
  return [
    ...(added.length > 0 ? [`needs the new ${added.length > 1 ? 'columns' : 'column'} ${listOf(added)}`] : []),
    ...(retyped.length > 0 ? [`reads ${list(retyped)}`] : []),
  ];
}

function answerChanges(before: Contract, after: Contract): string[] {
  if (before.target !== after.target)
    return [`has the target ${quote(after.target)} instead of ${quote(before.target)}`];
  if (before.task !== after.task) return [`has the task ${after.task} instead of ${before.task}`];
  const [old, now] = [before.classes ?? [], after.classes ?? []];
  const [gained, lost] = [now.filter((label) => !old.includes(label)), old.filter((label) => !now.includes(label))];
  const changes = [
    ...(gained.length > 0 ? [`adds ${listOf(gained)} to the classes`] : []),
    ...(lost.length > 0 ? [`drops ${listOf(lost)} from the classes`] : []),
  ];
  // The order of two classes is that of the probabilities in a tensor, and says which is the positive one.
  return changes.length === 0 && old[1] !== now[1]
    ? [`has the positive class ${quote(now[1])} instead of ${quote(old[1])}`]
    : changes;
}

const scalesOf = ({ contract, reading }: Version): Map<string, Scale> =>
  numberRules(fromJson(contract), fromJson(reading));

function unitChanges(before: Version, after: Version): string[] {
  const scales = scalesOf(before);
  const changed = [...scalesOf(after)].flatMap(([name, now]) => {
    const old = scales.get(name) ?? {};
    const differs = unitsClash(old, now) || scaleFactor(old, now) !== 1;
    return differs ? [`${quote(name)} in ${describeScale(now)} instead of ${describeScale(old)}`] : [];
  });
  return changed.length > 0 ? [`has ${list(changed)}`] : [];
}

/** Says in a sentence why callers of one version cannot use the other as they are. Returns undefined if they can. */
export function breakingChange(before: Version, after: Version): string | undefined {
  const [old, now] = [before, after].map(({ contract }) => fromJson<Contract>(contract));
  const changes = [...inputChanges(old, now), ...unitChanges(before, after), ...answerChanges(old, now)];
  return changes.length > 0 ? `Unlike ${refOf(before)}, ${refOf(after)} ${changes.join(', and ')}.` : undefined;
}

/** The version that a bare name serves, and whether the alias `production` holds it there. */
export interface Served {
  version: Version;
  isPinned: boolean;
}

/** Compares a new version with the one that its bare name served until then. */
export function newVersionWarnings(served: Served | undefined, added: Version): Warning[] {
  const change = served && breakingChange(served.version, added);
  if (!change) return [];
  const { name, version } = served.version;
  const advice = served.isPinned
    ? `The alias ${DEFAULT_ALIAS} keeps callers of ${quote(name)} on version ${version}. Change them before you move it, or train under another model name.`
    : `Callers of ${quote(name)} get it from now on. To keep them on version ${version} until they have changed, PUT {"version": ${version}} to /v1/models/${name}/aliases/${DEFAULT_ALIAS}.`;
  return [{ code: 'breaks_callers', message: `${change} ${advice}` }];
}
