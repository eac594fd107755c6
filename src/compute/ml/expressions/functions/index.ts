import { ARITHMETIC } from './arithmetic.js';
import { DATES } from './dates.js';
import type { Definition } from './definition.js';
import { EXPONENTIALS } from './exponentials.js';
import { LOGIC } from './logic.js';
import { TRIGONOMETRY } from './trigonometry.js';

const DEFINITIONS = new Map(
  Object.entries({ ...ARITHMETIC, ...EXPONENTIALS, ...TRIGONOMETRY, ...LOGIC, ...DATES }).flatMap(
    ([name, definition]) => [name, ...(definition.aliases ?? [])].map((spelling) => [spelling, definition] as const),
  ),
);

/** The names that are called with parentheses, as opposed to operators. */
export const FUNCTION_NAMES = [...DEFINITIONS.keys()].filter((name) => /^(?!(and|or|not)$)\w+$/.test(name));

export function definitionOf(name: string): Definition {
  const definition = DEFINITIONS.get(name);
  if (!definition) throw new Error(`Expressions have no function "${name}".`);
  return definition;
}
