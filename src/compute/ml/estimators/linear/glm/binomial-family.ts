import { clamp, extendTerms, relativeEntropy, type Family, type TargetSummary } from './family.js';
import type { ProbabilityLink } from './links.js';

const SMALLEST_MEAN = 1e-16;
const SMALLEST_START = 1e-9;

export function binomialFamily(link: ProbabilityLink, summary: TargetSummary): Family {
  const [lowest, highest] = link.limits;
  return {
    link,
    typicalMean: clamp(summary.mean, SMALLEST_START, 1 - SMALLEST_START),
    unit: 1,
    oneSided: false,
    range: () => [SMALLEST_MEAN, 1 - SMALLEST_MEAN],
    writeTerms(terms, eta, target) {
      const held = clamp(eta, lowest, highest);
      const mean = link.mean(held);
      const complement = link.complement(held);
      const rise = link.slope(held);
      const gain = rise / (mean * complement);
      terms.loss = relativeEntropy(target, mean) + relativeEntropy(1 - target, complement);
      terms.slope = ((1 - target) * mean - target * complement) * gain;
      terms.information = rise * gain;
      terms.curvature = terms.information + terms.slope * (link.bend(held) - gain * (complement - mean));
      extendTerms(terms, eta - held);
    },
  };
}
