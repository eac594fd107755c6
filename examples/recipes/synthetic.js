// Shared by the generators of synthetic data.
import { closeSync, openSync, writeFileSync } from 'node:fs';

// A linear congruential generator, seeded with 1.
let state = 1;

export function uniform() {
  state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
  return (state + 0.5) / 2 ** 32;
}

export const below = (count) => Math.floor(uniform() * count);
export const normal = () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
export const sigmoid = (x) => 1 / (1 + Math.exp(-x));

/** A rank from 0 to count - 1, whose chance falls roughly as 1 / (rank + 1). */
export const zipf = (count) => Math.floor((count + 1) ** uniform()) - 1;

export function writeCsv(path, header, lines) {
  const file = openSync(path, 'w');
  let pending = `${header}\n`;
  for (const line of lines) {
    pending += `${line}\n`;
    if (pending.length < 1e6) continue;
    writeFileSync(file, pending);
    pending = '';
  }
  writeFileSync(file, pending);
  closeSync(file);
}
