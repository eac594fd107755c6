import { TableError } from '../../errors.js';
import type { ReadOptions } from '../records/read-options.js';

export function refuseOptions(options: ReadOptions, names: (keyof ReadOptions)[], format: string): void {
  const given = names.find((name) => options[name] !== undefined);
  if (given) throw new TableError('bad_option', `The ${given} option does not apply to ${format}. Leave it out.`);
}
