const rotate = (value: number, bits: number): number => (value << bits) | (value >>> (32 - bits));
const scramble = (word: number): number => Math.imul(rotate(Math.imul(word, 0xcc9e2d51), 15), 0x1b873593);

const encoder = new TextEncoder();
const scratch = new Uint8Array(1024);

/** The signed 32-bit MurmurHash3 (x86) of a text's UTF-8 bytes. */
export function murmurHash(text: string, seed: number): number {
  const bytes = text.length * 3 <= scratch.length ? scratch : new Uint8Array(text.length * 3);
  const length = encoder.encodeInto(text, bytes).written;
  let hash = seed;
  let word = 0;
  for (let at = 0; at < length; at++) {
    word |= bytes[at] << (8 * (at & 3));
    if ((at & 3) < 3) continue;
    hash = (Math.imul(rotate(hash ^ scramble(word), 13), 5) + 0xe6546b64) | 0;
    word = 0;
  }
  hash ^= scramble(word) ^ length;
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return hash ^ (hash >>> 16);
}
