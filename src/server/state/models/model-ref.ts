import { z } from 'zod';
import { notFound } from '../../platform/errors/problem.js';

const NAME = String.raw`[A-Za-z0-9][\w.-]{0,99}`;
const ALIAS = String.raw`[A-Za-z][\w.-]{0,99}`;
const REF = new RegExp(`^(${NAME})(?:@(?:([1-9]\\d{0,8})|(${ALIAS})))?$`);

/** A bare model name resolves to this alias, if the model has it. */
export const DEFAULT_ALIAS = 'production';

export const modelNameSchema = z
  .string()
  .regex(
    new RegExp(`^${NAME}$`),
    'Use up to 100 letters, digits, dots, dashes and underscores, starting with a letter or digit.',
  );

export const isAlias = (text: string): boolean => new RegExp(`^${ALIAS}$`).test(text);

export interface ModelRef {
  name: string;
  version?: number;
  alias?: string;
}

export function parseModelRef(ref: string): ModelRef {
  const match = REF.exec(ref);
  if (!match) throw notFound('model', ref);
  return { name: match[1], version: match[2] ? Number(match[2]) : undefined, alias: match.at(3) };
}

export const refOf = ({ name, version }: { name: string; version: number }): string => `${name}@${version}`;

/**
 * Names the model of a job that gives no name. The random suffix from the job's id avoids adding a version to another
 * model.
 */
export function defaultModelName(target: string, jobId: string): string {
  const words = target.toLowerCase().match(/[a-z0-9]+/g) ?? ['model'];
  return `${words.join('-').slice(0, 40)}-${jobId.slice(-8)}`;
}
