import { EARTH_RADIUS_KM } from '../../geography.js';
import type { Tensor } from '../../onnx/graph.js';
import type { GraphMath, Term } from '../graph-math.js';
import { binary, type Definitions, takes, unary } from './definition.js';

const RADIANS_A_DEGREE = Math.PI / 180;
const DEGREES_A_RADIAN = 180 / Math.PI;
const HALF_DEGREE = Math.PI / 360;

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

/** The haversine and its complement are each a sum of squares, so neither near nor opposite points lose digits. */
function haversine(lat1: number, lon1: number, lat2: number, lon2: number): number {
  const north = Math.sin((lat2 - lat1) * HALF_DEGREE);
  const middle = Math.sin((lat2 + lat1) * HALF_DEGREE);
  const east = Math.sin((lon2 - lon1) * HALF_DEGREE);
  const coNorth = Math.cos((lat2 - lat1) * HALF_DEGREE);
  const coMiddle = Math.cos((lat2 + lat1) * HALF_DEGREE);
  const coEast = Math.cos((lon2 - lon1) * HALF_DEGREE);
  const near = Math.sqrt((north * coEast) ** 2 + (coMiddle * east) ** 2);
  const far = Math.sqrt((coNorth * coEast) ** 2 + (middle * east) ** 2);
  return Math.atan2(near, far) * (2 * EARTH_RADIUS_KM);
}

function addHaversine(g: GraphMath, lat1: Tensor, lon1: Tensor, lat2: Tensor, lon2: Tensor): Tensor {
  const angles = [g.sub(lat2, lat1), g.add(lat2, lat1), g.sub(lon2, lon1)].map((angle) => g.mul(angle, HALF_DEGREE));
  const [north, middle, east] = angles.map(g.sin);
  const [coNorth, coMiddle, coEast] = angles.map(g.cos);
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
  sin: unary(Math.sin, (g, x) => g.sin(x)),
  cos: unary(Math.cos, (g, x) => g.cos(x)),
  tan: unary(Math.tan, (g, x) => g.div(g.sin(x), g.cos(x))),
  asin: unary(Math.asin, (g, x) => addAngle(g, x, g.sqrt(g.mul(g.sub(1, x), g.add(1, x))))),
  acos: unary(Math.acos, (g, x) => g.mul(addAngle(g, g.sqrt(g.sub(1, x)), g.sqrt(g.add(1, x))), 2)),
  atan: unary(Math.atan, (g, x) => addAngle(g, x, 1)),
  atan2: binary(Math.atan2, addAtan2),
  haversine: { signature: takes(['number', 'number', 'number', 'number']), evaluate: haversine, graph: addHaversine },
};
