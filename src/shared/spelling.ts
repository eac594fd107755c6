import { distance } from 'fastest-levenshtein';
import { listOf, quote } from './messages.js';

const lettersOf = (name: string): string => [...name].sort().join('');

/**
 * Returns the valid name that `given` is most likely a typo of, by Levenshtein distance, or undefined if none is close.
 */
export function nearestName(given: string, valid: readonly string[]): string | undefined {
  const wanted = given.slice(0, 200).toLowerCase();
  let best: string | undefined;
  let bestCost = Math.max(2, wanted.length / 2);
  for (const name of valid) {
    const candidate = name.toLowerCase();
    const edits = distance(wanted, candidate);
    const isPart = wanted.length >= 3 && candidate.includes(wanted);
    const isShuffle = edits === 2 && lettersOf(wanted) === lettersOf(candidate);
    const cost = (isPart || isShuffle ? Math.min(edits, 1) : edits) + edits / 1000;
    if (cost < bestCost + 0.1 && (best === undefined || cost < bestCost)) [best, bestCost] = [name, cost];
  }
  return best;
}

export function suggest(given: string, valid: readonly string[]): string {
  const nearest = nearestName(given, valid);
  if (nearest !== undefined) return `Did you mean ${quote(nearest)}?`;
  return valid.length > 0 ? `Choose from ${listOf(valid)}.` : 'Leave it out.';
}

/** Splits a column's name into lower-case words: `pickupLat2` has pickup, lat and 2. A Latin word also ends at another script. */
export function wordsOfName(name: string): string[] {
  const spaced = name.replace(/([a-z])([A-Z])/g, '$1 $2').toLowerCase();
  return spaced.match(/\p{sc=Latin}+|[^\P{L}\p{sc=Latin}]+|\d+/gu) ?? [];
}
