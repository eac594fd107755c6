import { holdsStrings } from '../../ml/data/frame.js';
import { numberReader, type ReadColumn } from './value-reader.js';

/**
 * One file may keep "36 months" or "2024-01" as a category where another reads a number or a date. This returns a
 * function that gives such a stored value back the spelling that it has among `categories`, or undefined if the column
 * needs none. Other values pass through.
 */
export function respeller(
  column: ReadColumn,
  categories: readonly unknown[],
): (<Raw>(stored: Raw) => Raw | string) | undefined {
  const { unit, periods } = column.reading;
  if (holdsStrings(column.type) || (!unit && !periods)) return undefined;
  const read = numberReader(column);
  const readStored = numberReader({ type: column.type, reading: { nullValues: [] } });
  const words = categories.filter((category) => typeof category === 'string');
  const spellings = new Map(words.map((word) => [read(word), word]));
  for (const unread of [undefined, NaN]) spellings.delete(unread);
  if (spellings.size === 0) return undefined;
  return (stored) => spellings.get(readStored(stored)) ?? stored;
}
