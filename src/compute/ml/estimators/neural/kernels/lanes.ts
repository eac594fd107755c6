// These are exported in a list, because the compiler treats `export function` with a v128 as a call across the module's
// boundary.
export { addScaled, multiplyAdd };

function multiplyAdd(left: v128, right: v128, addend: v128): v128 {
  return f32x4.add(f32x4.mul(left, right), addend);
}

function addScaled(target: usize, factor: v128, source: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 16) {
    v128.store(target + at, multiplyAdd(v128.load(source + at), factor, v128.load(target + at)));
  }
}
