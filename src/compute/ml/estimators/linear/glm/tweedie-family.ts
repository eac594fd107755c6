import { extendTerms, relativeEntropy, type Family, type TargetSummary } from './family.js';
import { powerLink } from './links.js';

/**
 * The floor of the mean, as a fraction of the smallest target if all are positive, or else of the mean absolute target.
 */
const SMALLEST_SHARE = 1e-12;
const NEAR_ZERO_SHARE = 0.01;
/** This ceiling is finite as a float32, and its square is finite as a double. */
const LARGEST_MEAN = 1e30;
/**
 * A link with a negative power has a pole at eta = 0, so its predictions are capped at this multiple of the largest
 * value in training.
 */
const POLE_HEADROOM = 2;

export interface Powers {
  variancePower: number;
  linkPower: number;
}

/**
 * In the Tweedie family, the variance and the link are both powers of the mean. Gaussian, Poisson and gamma are special
 * cases.
 */
export function tweedieFamily({ variancePower, linkPower }: Powers, summary: TargetSummary): Family {
  const signed = variancePower === 0 && Math.abs(linkPower) === 1;
  const link = powerLink(linkPower, signed);
  const scale = summary.meanMagnitude || 1;
  const largestTarget = Math.max(summary.highest, -summary.lowest) || 1;
  const floor = SMALLEST_SHARE * (summary.lowest > 0 ? summary.lowest : scale);
  const floorEta = link.eta(floor);
  const typicalMean = signed ? summary.mean || scale : Math.max(summary.mean, floor);
  // Rows with a target of 0 may leave the link's domain. Their Fisher information is capped, because it grows without
  // bound near the domain's edge and would pin them there.
  const mostInformationAtZero = (NEAR_ZERO_SHARE * scale) ** (2 - variancePower - 2 * linkPower) / linkPower ** 2;
  const halfDeviance = halfDevianceFor(variancePower);
  return {
    link,
    typicalMean,
    unit: linkPower === 0 ? 1 : Math.abs(linkPower * link.eta(typicalMean)),
    oneSided: linkPower !== 0,
    range(largestFitted) {
      const largest = POLE_HEADROOM * Math.max(largestTarget, largestFitted);
      const ceiling = linkPower < 0 ? largest : Math.max(largest, LARGEST_MEAN);
      return [signed ? -ceiling : floor, ceiling];
    },
    writeTerms(terms, eta, target) {
      const unheld = link.mean(eta);
      const floored = !signed && unheld < floor;
      const mean = floored ? floor : unheld;
      const held = floored ? floorEta : eta;
      // `growth` is the derivative of ln(mean) with respect to eta, and `precision` is mean / variance.
      const growth = linkPower === 0 ? 1 : 1 / (linkPower * held);
      const precision = mean ** (1 - variancePower);
      terms.loss = halfDeviance(target, mean, precision);
      terms.slope = (mean - target) * growth * precision;
      terms.information = mean * growth * growth * precision;
      terms.curvature = terms.information + terms.slope * growth * (1 - linkPower - variancePower);
      if (target === 0 && linkPower > 0 && mean < NEAR_ZERO_SHARE * scale)
        terms.information = Math.min(terms.information, mostInformationAtZero);
      extendTerms(terms, eta - held);
      const outside = !signed && linkPower !== 0 && eta <= 0;
      if (outside && (linkPower < 0 || (variancePower > 0 && target > 0))) terms.loss = Infinity;
    },
  };
}

/** `precision` is mean ^ (1 - power). */
function halfDevianceFor(power: number): (target: number, mean: number, precision: number) => number {
  if (power === 0) return (target, mean) => (target - mean) ** 2 / 2;
  if (power === 1) return (target, mean) => relativeEntropy(target, mean) - target + mean;
  if (power === 2) return (target, mean) => target / mean - 1 - Math.log(target / mean);
  return (target, mean, precision) =>
    target ** (2 - power) / ((1 - power) * (2 - power)) + precision * (mean / (2 - power) - target / (1 - power));
}
