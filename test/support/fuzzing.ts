import { Random } from '../../src/compute/ml/data/random.js';

/** `npm run test:fuzz` sets 10,000. */
export const CASES = Number(process.env.FUZZ_CASES ?? 200);
export const TIME_LIMIT_MS = 60_000 + 200 * CASES;
const SEED = Number(process.env.FUZZ_SEED ?? 1);

export const pick = (random, choices) => choices[random.integer(choices.length)];

/** Each case has a generator of its own, so a failure can be replayed alone. `run` returns what was wrong, if anything. */
export async function expectNoFaults(run) {
  const faults = [];
  for (let index = 0; index < CASES && faults.length < 10; index++) {
    const fault = await run(new Random(SEED * 1_000_003 + index));
    if (fault) faults.push(`case ${index}: ${fault.slice(0, 1500)}`);
  }
  expect(faults).toEqual([]);
}

const FRAGMENTS = [
  ...'",;\t\n\r\0\\ -.:{}[]()\'é𝒳\ufeff',
  '""',
  'NA',
  '1e999',
  '9'.repeat(30),
  '01/02/2020',
  '1,234',
  'sep=;\n',
  'null',
  '__proto__',
  '\\u0000',
  '\\ud800',
];

/** A few random edits: a flipped byte, or a piece cut out, repeated or put in. */
export function mutateBytes(random, original) {
  let bytes = Buffer.from(original);
  for (let edits = 1 + random.integer(3); edits > 0; edits--) {
    const at = random.integer(bytes.length + 1);
    const end = Math.min(bytes.length, at + 1 + random.integer(20));
    const [head, piece, tail] = [bytes.subarray(0, at), bytes.subarray(at, end), bytes.subarray(end)];
    const edited = pick(random, [
      () => [head, Buffer.of(random.integer(256)), piece.subarray(1), tail],
      () => [head, tail],
      () => [head, piece, piece, tail],
      () => [head, Buffer.from(pick(random, FRAGMENTS)), piece, tail],
      () => (random.next() < 0.3 ? [head] : [head, Buffer.from(pick(random, FRAGMENTS)), tail]),
    ]);
    bytes = Buffer.concat(edited());
  }
  return bytes;
}

const ODD_VALUES = [
  null,
  true,
  false,
  0,
  -1,
  1,
  2,
  0.5,
  1e-320,
  1e308,
  -1e308,
  2 ** 31,
  2 ** 53,
  '',
  ' ',
  '*',
  'NaN',
  '1',
  '__proto__',
  'constructor',
  '\0',
  '\ud800',
  "'; --",
  'é'.repeat(300),
  [],
  [[]],
  [null],
  {},
  { length: 3 },
  { min: 0, max: 1 },
];

function placesIn(value) {
  if (typeof value !== 'object' || value === null) return [];
  return Object.keys(value).flatMap((key) => [[value, key], ...placesIn(value[key])]);
}

/** A copy in which a value or two is dropped, moved, or replaced by an odd one or by one from elsewhere in it. */
export function mutateJson(random, original) {
  const root = structuredClone({ value: original });
  for (let edits = 1 + random.integer(2); edits > 0; edits--) {
    const places = placesIn(root);
    if (places.length === 0) break;
    const [[parent, key], [other, otherKey]] = [pick(random, places), pick(random, places)];
    const put = (name, value) =>
      Object.defineProperty(parent, name, {
        value: structuredClone(value),
        enumerable: true,
        writable: true,
        configurable: true,
      });
    const draw = random.next();
    if (draw < 0.55) put(key, pick(random, ODD_VALUES));
    else if (draw < 0.75) put(key, other[otherKey]);
    else if (draw < 0.85) put(pick(random, [otherKey, '__proto__', 'toString', '']), parent[key]);
    else delete parent[key];
  }
  return root.value;
}
