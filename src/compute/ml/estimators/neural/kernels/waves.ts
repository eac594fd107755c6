// The periodic embedding of a number x is WAVE_OUTPUTS weighted sums of sin(2π (frequency × x + phase)). Its parameters
// are rows of WAVES values: the frequencies, the phases, and the weights of each output. A task is one number.
import { Encoder, rowAt } from './encoder';
import { multiplyAdd } from './lanes';

export const WAVES: usize = 16;
/** The outputs fill one SIMD vector. */
export const WAVE_OUTPUTS: usize = 4;
const ROW: usize = WAVES << 2;
const TURN: f32 = 2 * Mathf.PI;

/** Computes sin(2π turns) to within 4e-6, by a Taylor series on the quarter turn either side of 0. */
function sine(turns: v128): v128 {
  const rest = f32x4.sub(turns, f32x4.nearest(turns));
  const folded = f32x4.pmax(f32x4.pmin(rest, f32x4.sub(f32x4.splat(0.5), rest)), f32x4.sub(f32x4.splat(-0.5), rest));
  const angle = f32x4.mul(folded, f32x4.splat(TURN));
  const square = f32x4.mul(angle, angle);
  let sum = multiplyAdd(square, f32x4.splat(1.0 / 362880), f32x4.splat(-1.0 / 5040));
  sum = multiplyAdd(multiplyAdd(sum, square, f32x4.splat(1.0 / 120)), square, f32x4.splat(-1.0 / 6));
  return f32x4.mul(multiplyAdd(sum, square, f32x4.splat(1)), angle);
}

function addPairs(left: v128, right: v128): v128 {
  return f32x4.add(v128.shuffle<f32>(left, right, 0, 2, 4, 6), v128.shuffle<f32>(left, right, 1, 3, 5, 7));
}

function addTo(cells: usize, addend: v128): void {
  v128.store(cells, f32x4.add(v128.load(cells), addend));
}

/** Writes a number's embedding in each encoded row, after the dense inputs. */
export function addWaves(task: usize, _thread: usize, header: usize, batchRows: usize): void {
  const encoder = changetype<Encoder>(header);
  const own = encoder.parameters + encoder.waves + task * (2 + WAVE_OUTPUTS) * ROW;
  const input = rowAt(encoder.waveInputs, task) << 2;
  const output = encoder.denseBytes + (task << 4);
  const rowBytes = encoder.rowBytes;
  for (let row = encoder.encoded, end = row + batchRows * rowBytes; row < end; row += rowBytes) {
    const value = v128.load32_splat(row + input);
    // prettier-ignore
    let a = f32x4.splat(0), b = a, c = a, d = a;
    for (let at = own; at < own + ROW; at += 16) {
      const turns = multiplyAdd(value, v128.load(at), v128.load(at, ROW));
      const wave = inline.always(sine(turns));
      a = multiplyAdd(wave, v128.load(at, 2 * ROW), a);
      b = multiplyAdd(wave, v128.load(at, 3 * ROW), b);
      c = multiplyAdd(wave, v128.load(at, 4 * ROW), c);
      d = multiplyAdd(wave, v128.load(at, 5 * ROW), d);
    }
    v128.store(row + output, addPairs(addPairs(a, b), addPairs(c, d)));
  }
}

export function addWaveGradient(task: usize, _thread: usize, header: usize, batchRows: usize): void {
  const encoder = changetype<Encoder>(header);
  const offset = encoder.waves + task * (2 + WAVE_OUTPUTS) * ROW;
  const own = encoder.parameters + offset;
  const gradient = encoder.gradient + offset;
  const inputs = encoder.encoded + (rowAt(encoder.waveInputs, task) << 2);
  const slopes = encoder.slopes + encoder.denseBytes + (task << 4);
  const rowBytes = encoder.rowBytes;
  for (let row: usize = 0; row < batchRows * rowBytes; row += rowBytes) {
    const value = v128.load32_splat(inputs + row);
    const a = v128.load32_splat(slopes + row);
    const b = v128.load32_splat(slopes + row, 4);
    const c = v128.load32_splat(slopes + row, 8);
    const d = v128.load32_splat(slopes + row, 12);
    for (let at = own, to = gradient; at < own + ROW; at += 16, to += 16) {
      const turns = multiplyAdd(value, v128.load(at), v128.load(at, ROW));
      const wave = inline.always(sine(turns));
      addTo(to + 2 * ROW, f32x4.mul(wave, a));
      addTo(to + 3 * ROW, f32x4.mul(wave, b));
      addTo(to + 4 * ROW, f32x4.mul(wave, c));
      addTo(to + 5 * ROW, f32x4.mul(wave, d));
      let slope = multiplyAdd(a, v128.load(at, 2 * ROW), f32x4.mul(b, v128.load(at, 3 * ROW)));
      slope = multiplyAdd(c, v128.load(at, 4 * ROW), multiplyAdd(d, v128.load(at, 5 * ROW), slope));
      const cosine = inline.always(sine(f32x4.add(turns, f32x4.splat(0.25))));
      slope = f32x4.mul(f32x4.mul(slope, f32x4.splat(TURN)), cosine);
      addTo(to, f32x4.mul(slope, value));
      addTo(to + ROW, slope);
    }
  }
}
