import { EARTH_RADIUS_KM } from '../../data/geography.js';
import type { Tensor } from '../../onnx/graph.js';
import type { GraphMath, Term } from './graph-math.js';
import { binary, type Definitions, takes, unary } from './definition.js';

const RADIANS_A_DEGREE = Math.PI / 180;
const DEGREES_A_RADIAN = 180 / Math.PI;
const HALF_DEGREE = Math.PI / 360;

/** Pi as a sum. The first two parts are short enough that their multiples are exact up to MAX_REDUCED. */
const PI_PARTS = [Math.fround(Math.PI), Math.PI - Math.fround(Math.PI), Math.sin(Math.PI)];
const MAX_REDUCED = 1e7;

/**
 * The graph's sine and cosine lose their relative precision near multiples of pi / 2: sin(pi()) is 0 there and 1.2e-16
 * here, and a tree can split between the two. So the graph takes the sine of the distance to the nearest zero.
 */
function addWave(g: GraphMath, operator: 'Sin' | 'Cos', x: Tensor): Tensor {
  const turns = g.div(x, Math.PI);
  const index = g.floor(g.add(turns, operator === 'Sin' ? 0.5 : 1));
  const zero = operator === 'Sin' ? index : g.sub(index, 0.5);
  const distance = PI_PARTS.reduce((rest, part) => g.sub(rest, g.mul(zero, part)), x);
  const sign = g.sub(1, g.mul(g.floorMod(index, 2), 2));
  return g.where(g.less(g.abs(x), MAX_REDUCED), g.mul(g.sin(distance), sign), operator === 'Sin' ? g.sin(x) : g.cos(x));
}

/**
 * atan2(y, x) for x >= 0, away from the origin. Atan has only a float kernel. Turning the point back by that estimate
 * leaves the tangent of its error, which at 1e-7 equals the error itself to double precision.
 */
function addAngle(g: GraphMath, y: Tensor, x: Term): Tensor {
  const estimate = g.cast(g.op('Atan', [g.cast(g.div(y, x), 'float')]), 'double');
  const [sin, cos] = [g.sin(estimate), g.cos(estimate)];
  return g.add(estimate, g.div(g.sub(g.mul(y, cos), g.mul(x, sin)), g.add(g.mul(x, cos), g.mul(y, sin))));
}

function addAtan2(g: GraphMath, y: Tensor, x: Tensor): Tensor {
  const [width, height] = [g.abs(x), g.abs(y)];
  // Scaling to the unit square keeps the products from overflowing or vanishing.
  const size = g.where(g.less(width, height), height, width);
  const acute = addAngle(g, g.div(height, size), g.div(width, size));
  const upper = g.where(g.less(x, 0), g.sub(Math.PI, acute), acute);
  return g.where(g.equal(g.add(width, height), 0), 0, g.where(g.less(y, 0), g.neg(upper), upper));
}

/**
 * The haversine and its complement are each a sum of squares, so neither near nor opposite points lose digits. Angles
 * are brought near 0 while still in degrees, which keeps short distances precise at the poles and the date line.
 */
function haversine(lat1: number, lon1: number, lat2: number, lon2: number): number {
  const eastward = lon2 - lon1 - Math.floor((lon2 - lon1 + 180) / 360) * 360;
  const polar = 180 - Math.abs(lat2 + lat1);
  const north = Math.sin((lat2 - lat1) * HALF_DEGREE);
  const coNorth = Math.cos((lat2 - lat1) * HALF_DEGREE);
  const middle = Math.cos(polar * HALF_DEGREE);
  const coMiddle = Math.sin(polar * HALF_DEGREE);
  const east = Math.sin(eastward * HALF_DEGREE);
  const coEast = Math.cos(eastward * HALF_DEGREE);
  const near = Math.sqrt((north * coEast) ** 2 + (coMiddle * east) ** 2);
  const far = Math.sqrt((coNorth * coEast) ** 2 + (middle * east) ** 2);
  return Math.atan2(near, far) * (2 * EARTH_RADIUS_KM);
}

function addHaversine(g: GraphMath, lat1: Tensor, lon1: Tensor, lat2: Tensor, lon2: Tensor): Tensor {
  const eastward = g.sub(g.sub(lon2, lon1), g.mul(g.floorDiv(g.add(g.sub(lon2, lon1), 180), 360), 360));
  const polar = g.sub(180, g.abs(g.add(lat2, lat1)));
  const angles = [g.sub(lat2, lat1), polar, eastward].map((angle) => g.mul(angle, HALF_DEGREE));
  const [north, coMiddle, east] = angles.map(g.sin);
  const [coNorth, middle, coEast] = angles.map(g.cos);
  const length = (a: Tensor, b: Tensor): Tensor => g.sqrt(g.add(g.mul(a, a), g.mul(b, b)));
  const near = length(g.mul(north, coEast), g.mul(coMiddle, east));
  const far = length(g.mul(coNorth, coEast), g.mul(middle, east));
  return g.mul(addAngle(g, near, far), 2 * EARTH_RADIUS_KM);
}

export const TRIGONOMETRY: Definitions = {
  pi: { signature: takes([]), evaluate: () => Math.PI, graph: (g) => g.op('Identity', [Math.PI]) },
  radians: unary(
    (x) => x * RADIANS_A_DEGREE,
    (g, x) => g.mul(x, RADIANS_A_DEGREE),
  ),
  degrees: unary(
    (x) => x * DEGREES_A_RADIAN,
    (g, x) => g.mul(x, DEGREES_A_RADIAN),
  ),
  sin: unary(Math.sin, (g, x) => addWave(g, 'Sin', x)),
  cos: unary(Math.cos, (g, x) => addWave(g, 'Cos', x)),
  tan: unary(Math.tan, (g, x) => g.div(addWave(g, 'Sin', x), addWave(g, 'Cos', x))),
  asin: unary(Math.asin, (g, x) => addAngle(g, x, g.sqrt(g.mul(g.sub(1, x), g.add(1, x))))),
  acos: unary(Math.acos, (g, x) => g.mul(addAngle(g, g.sqrt(g.sub(1, x)), g.sqrt(g.add(1, x))), 2)),
  atan: unary(Math.atan, (g, x) => addAngle(g, x, 1)),
  atan2: binary(Math.atan2, addAtan2),
  haversine: { signature: takes(['number', 'number', 'number', 'number']), evaluate: haversine, graph: addHaversine },
};
