/** A counter-based random generator: returns number `index` of the stream `seed`, and keeps no state. */
export function hash(seed: u32, index: u32): u32 {
  let bits = (index + 1) * 0x9e3779b9;
  bits = ((bits ^ (bits >> 16)) * 0x85ebca6b) ^ seed;
  bits = (bits ^ (bits >> 15)) * 0x85ebca6b;
  bits = (bits ^ (bits >> 13)) * 0xc2b2ae35;
  return bits ^ (bits >> 16);
}

/** Returns a uniform integer in 0 .. bound - 1. */
export function draw(seed: u32, index: u32, bound: u32): u32 {
  return u32((u64(inline.always(hash(seed, index))) * u64(bound)) >> 32);
}
